/* The Nash bargaining solution without side payments. */
#pragma once

#include "solve/solve.h"

/* The planner's solution for the weights that maximise the product of the players' gains over
 * feedback Nash, from the initial state. Its game holds those weights. As solve_game otherwise. */
Solution *bargain_solve(const Game *game, const Request *request, const Monitor *monitor,
                        Error *error);
