/* The equilibrium of a linear-quadratic game with an end or chance, found backwards in time. */
#pragma once

#include "method/method.h"

/* A Method's `run`, for a model with `quadratic_values`. The controls' bounds are ignored. */
void backward_solve(const Problem *problem, const Plan *plan, Attempt *attempt);
