/* Newton-Krylov on the collocation equations of one grid. */
#pragma once

#include "method/method.h"

extern const Method NEWTON_METHOD;

/* Tries the problem's rungs in turn until one converges. */
void newton_solve(const Problem *problem, Plan *plan, Attempt *attempt);
/* A Method's `value_players`: the same equations, with the controls given. */
void newton_value_players(const Problem *problem, Plan *plan, Attempt *attempt);
/* Krylov vectors that it keeps, for vectors of so many entries. */
int newton_restart(double unknowns);
