/* What the rules really yield each of the game's own players, by simulating its formulas. */
#pragma once

#include "simulate/orbit.h"

typedef struct {
    double welfare[MAX_DIMS];
    double error[MAX_DIMS]; /* absolute: of the time steps, the horizon and any sampling */
} Yield;

/* `undisturbed` holds the rules and their path without chance. Sampling goes on, within a limit,
 * while it is in doubt whether the result bears out the `claim`. A figure is NaN where the paths
 * cannot be followed. Returns false when out of memory. */
bool welfare_simulate(const Tracing *undisturbed, const Yield *claim, const Monitor *monitor,
                      Yield *found);

/* Whether two figures differ by more than both their errors allow. */
bool yields_differ(const Yield *a, const Yield *b, int player);
