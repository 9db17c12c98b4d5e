/* What a player could expect to gain under chance by changing its rule, while the others keep to
 * theirs. */
#pragma once

#include "analysis/deviation.h"

/* A sampled gain must be so many standard errors below the limit. */
enum { SAFE_ERRORS = 2 };

/* As deviations_find. Sampling goes on, within a limit, until each gain is clearly on one side of
 * `threshold`. */
bool gambles_find(const Rules *rules, const Orbit *orbit, double threshold, const Monitor *monitor,
                  Deviation *best);
