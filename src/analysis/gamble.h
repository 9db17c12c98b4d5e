/* What a player could expect to gain under chance by changing its rule, while the others keep to
 * theirs. */
#pragma once

#include "analysis/deviation.h"

/* As deviations_find. Sampling goes on, within a limit, until each gain is clearly on one side of
 * `threshold`. */
bool gambles_find(const Rules *rules, const Orbit *orbit, double threshold, const Monitor *monitor,
                  Deviation *best);
