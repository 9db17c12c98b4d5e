/* A value function is off from the welfare that its rules yield by the discounted integral of its
 * Bellman residual along the path. That needs no second solve. */
#pragma once

#include "simulate/orbit.h"

typedef struct {
    double value[MAX_DIMS], correction[MAX_DIMS]; /* by decider, at the start */
    double residual, last_residual; /* the largest, and that at the end, over the payoff's scale */
    bool binds;                     /* some control is at a bound */
} Trail;

/* For an endless orbit without chance, under rules that hold values on a grid. */
void trail_read(Flow *flow, const Orbit *orbit, Trail *out);
