/* Coalitions for other programs. chebnash(1) lists the fields. */
#pragma once

#include "coalition/coalitions.h"
#include "report/json.h"

/* NULL when out of memory. */
json_t *json_coalitions(const Coalitions *all);
void csv_coalitions(FILE *out, const Coalitions *all);
