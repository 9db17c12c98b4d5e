/* A payoff such as -1 / c falls without limit as c nears 0, and has a value again beyond. */
#pragma once

#include "game/expression.h"
#include "model/model.h"

/* The player's payoff, made undefined beyond each such pole that no bound keeps a control from, as
 * log(c) is by itself. `owner` is by control. False when out of memory. */
bool poles_fence(Graph *graph, const Model *model, const int *owner, int player, int *payoff);
