/* The open-loop Nash equilibrium: each player commits to a path. */
#pragma once

#include "rules/attempt.h"

/* For a linear-quadratic game with the bound slack, the paths follow an affine rule. */
void open_loop_gain(const Model *model, const LinearQuadratic *game, double step,
                    const Monitor *monitor, double *gain, Attempt *attempt);

/* Any pollution game, from one state, as a two-point boundary problem. `error` is the relative
 * difference from the same problem on a time grid half as fine. */
void open_loop_schedule(const Model *model, double step, const double *initial,
                        const Monitor *monitor, double *error, Attempt *attempt);
