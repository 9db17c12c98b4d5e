/* The rate at which a choice of controls adds to what a player's value V promised:
 *     payoff + (the expected change in V) - discount V.
 * By Dynkin's formula, expected welfare is V at the start plus the expected, discounted sum of this
 * along the path, for any V at all. A good V takes the luck out of that sum; a bad one cannot bias
 * it. V is only evaluated, and shares no derivative, quadrature or operator with the solvers. */
#pragma once

#include "analysis/draws.h"

typedef struct {
    Policy values; /* V is 0 if its rules hold no values */
    Batch at;      /* for the outcomes of a period's shocks */
    Draws draws;   /* renew them for each step */
    Lanes *moved;
    double state_reach, time_reach; /* of differences, over the usual */
} Appraiser;

/* For flows of `model` under `rules`. Check the pool afterwards. */
void appraiser_init(Appraiser *appraiser, const Model *model, const Rules *rules, Pool *pool);

/* V at each lane of a flow, whose lanes share their time. */
void appraiser_value(Appraiser *appraiser, const Flow *flow, int player, double *value);
/* At each lane of an evaluated flow, whose lanes share their time. */
void advantage_rate(Appraiser *appraiser, const Flow *flow, int player, double *rate);
/* The terminal payoff less V, for a flow at the end. */
void advantage_at_end(Appraiser *appraiser, const Flow *flow, int player, double *surplus);
