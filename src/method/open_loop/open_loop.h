/* The open-loop Nash equilibrium: each player commits to a path. */
#pragma once

#include "rules/attempt.h"

/* For a linear-quadratic game with the bound slack, the paths follow an affine rule. */
void open_loop_gain(const Model *model, const LinearQuadratic *game, double step,
                    const Monitor *monitor, double *gain, Attempt *attempt);
