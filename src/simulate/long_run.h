/* Finds a game's LongRun: exactly where moments.h applies, and otherwise from sample paths. */
#pragma once

#include "simulate/distribution.h"
#include "simulate/ensemble.h"

typedef struct {
    double unsettled_at; /* the time at which sampling gave up, or 0 */
    Stray stray;         /* with the share of time spent beyond the rules' reach */
} LongRunDoubts;

/* False when out of memory. */
bool long_run_find(Flow *flow, const Orbit *orbit, const Sampling *sampling, const Monitor *monitor,
                   LongRun *out, LongRunDoubts *doubts);
