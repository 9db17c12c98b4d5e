/* Large linear-quadratic games of formulas. */
#pragma once

#include "support/games.h"

/* A ring of states, each unstable on its own and with a control of its own. The players own equal
 * arcs of it, and each minds the next arc too. */
Game *make_linear_ring(int states, int players, const char *sets);
