/* One player scales and shifts its rule, and the others keep to theirs; but followers
 * respond to their leader. */
#pragma once

#include "solve/solution.h"

typedef struct {
    int player;
    double factor;
    double shift; /* a share of each control's typical size */
} Departure;

typedef struct {
    Solution *solution; /* retained */
    Departure departure;
    Attempt attempt; /* only its outcome and message */
    Path path;
    double welfare[MAX_DIMS];
    double change[MAX_DIMS]; /* from keeping to the rules, both integrated the same way */
    /* Under chance, welfare and its change are expected ones, and the path holds medians.
     * The change is then off by up to this, from sampling and its time steps; otherwise it is 0. */
    double sampling_margin[MAX_DIMS];
    Pool pool;
} DepartureResult;

/* The solution must have converged. NULL when out of memory. */
DepartureResult *departure_follow(Solution *solution, Departure departure, const Monitor *monitor,
                                  Error *error);
void departure_destroy(DepartureResult *result);
