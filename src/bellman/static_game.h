/* A stage with no closed form: Newton's method on every player's first-order conditions at once,
 * with controls held at the bounds that they press against. */
#pragma once

#include "bellman/stage.h"

/* Starts from at.u, and sets `unsolved`. */
void static_game_solve(Stage *stage);
/* Turns each player's marginals into the weights of stage_sensitivity. */
void static_game_sensitivity(const Stage *stage, Lanes *weight);
/* First-order conditions also hold at minima and lesser peaks. Returns a lane in which some player
 * has a better choice, and sets `control` to one it should change; or returns -1. */
int static_game_audit(Stage *stage, int *control);
