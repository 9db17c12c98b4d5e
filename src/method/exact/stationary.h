/* The stationary equilibrium of a linear-quadratic game that is given as a QuadraticForm. */
#pragma once

#include "rules/attempt.h"

/* Fills affine `rules`, whose model is the deciders', with the values of the players of `model`.
 * The controls' bounds are ignored. `max_iterations` is 0 for the default. */
void stationary_solve(const Model *model, long max_iterations, const Monitor *monitor, Rules *rules,
                      Attempt *attempt);
