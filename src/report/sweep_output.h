/* A sweep of one number or two as text and as CSV. */
#pragma once

#include "report/sweep_tables.h"
#include "report/text.h"

void text_swept(Page *page, const Sweep *sweep);
/* False when out of memory. */
bool csv_swept(FILE *out, const Sweep *sweep);
