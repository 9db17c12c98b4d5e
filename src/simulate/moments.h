/* Exact means and variances, where the rules make the drift and the controls affine in the state,
 * the variance of the noise quadratic, and the hazards constant. */
#pragma once

#include "simulate/crowd.h"
#include "simulate/distribution.h"

/* False if the motion is of another kind, or memory ran out. If true, `out` is filled, and is not
 * `known` where the moments grow for ever. */
bool moments_find(Flow *flow, const Orbit *orbit, const Tempo *tempo, const Monitor *monitor,
                  LongRun *out);
