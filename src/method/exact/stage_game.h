/* One moment of a linear-quadratic game, for every kind of Riccati equation. */
#pragma once

#include "rules/attempt.h"

/* Row c of `slopes` u = `gain` z is the first-order condition of control c, for its owner.
 * Overwrites `gain` with the rule. False if there is no single equilibrium; `unbounded` is then a
 * control in which its owner's objective is not concave, or -1. `work` is as large as `slopes`. */
bool stage_game_solve(const Model *model, const double *slopes, double *gain, double *work,
                      int *unbounded);
/* Ends the attempt with the reason why not. */
void stage_game_refuse(const Model *model, int unbounded, Attempt *attempt);

bool controls_have_bounds(const Model *model);
