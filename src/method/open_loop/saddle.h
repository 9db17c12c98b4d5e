/* Steady states of Pontryagin's conditions, and the paths that run into them. */
#pragma once

#include "method/open_loop/conditions.h"

typedef struct {
    double *point;
    /* Near it, a point differs from it by `response`, size x costates, times the difference in
     * states and promises. The rows of the values are 0. */
    double *response;
    double slowest, fastest; /* the rates at which those paths close in */
    double turning; /* the most radians by which one turns while it closes in by a factor of e */
    bool indeterminate; /* more paths close in than there are states, or it is one of a continuum */
} Saddle;

/* Those reached by Newton's method from `initial` and from across the box, within the walls.
 * Returns how many, up to MAX_COURSES. */
int saddles_find(Conditions *conditions, const double *initial, Saddle *out, Pool *pool);
