/* The rules that the others keep to when one player leaves a solution, and the undisturbed orbit.
 */
#pragma once

#include "solve/solution.h"

typedef struct {
    const Rules *rules;
    Rules *committed;
    Tracing undisturbed; /* whose rules may be anchored */
    Pool pool;
} Baseline;

/* Returns false when out of memory; finish it either way. */
bool baseline_init(Baseline *baseline, const Solution *solution, const Monitor *monitor);
void baseline_finish(Baseline *baseline);
