/* Results as JSON. chebnash(1) lists the fields. Each function returns NULL when out of memory. */
#pragma once

#include <jansson.h>

#include "analysis/compare.h"
#include "analysis/sweep.h"
#include "analysis/verify.h"

enum { JSON_VERSION = 1 };

/* `verification` is optional. */
json_t *json_solution(const Solution *solution, const Verification *verification);
json_t *json_comparison(const Comparison *comparison);
/* `solution` is NULL where the value was bad input. */
json_t *json_sweep_point(const Sweep *sweep, int index, const Solution *solution,
                         const char *message);

/* These two take over their arguments, and pass a NULL on. */
json_t *json_appended(json_t *array, json_t *item);
json_t *json_merged(json_t *object, json_t *more);
/* null if it is not finite. */
json_t *json_finite(double value);
/* Writes and releases the value. False if it is NULL or could not be written. */
bool json_write(FILE *out, json_t *value);
