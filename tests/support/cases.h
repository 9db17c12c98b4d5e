/* The games of data/course.json and data/corners.json, whose answers come from outside this
 * program. */
#pragma once

#include <jansson.h>

#include "support/games.h"

/* Solves the course's game whose name starts so, at all its points. Checks the steady state, the
 * controls and the values to `tolerance` of their largest, and to three times the claim. Returns
 * the solution, to release. */
Solution *meet_course_case(const char *name, const char *sets, double tolerance);

enum { CORNER_CASES = 12 };

typedef struct {
    double error, claim; /* the worst of each */
    double uncertainty;  /* the reference's own */
} CornerResult;

CornerResult solve_corner_case(int index, const char *sets);
