/* A stage with no closed form: Newton's method on every player's first-order conditions at once,
 * with controls held at the bounds that they press against. */
#pragma once

#include <stdint.h>

#include "bellman/stage.h"

typedef uint32_t LaneSet;
_Static_assert(LANES <= 32, "a lane is a bit");

/* Starts from at.u, and sets `unsolved`. Returns all such lanes. */
LaneSet static_game_solve(Stage *stage);
/* Turns each player's marginals into the weights of stage_sensitivity. */
void static_game_sensitivity(const Stage *stage, Lanes *weight);
/* First-order conditions also hold at minima and lesser peaks. Returns a lane in which some player
 * has a better choice, and sets `control` to one it should change; or returns -1. */
int static_game_audit(Stage *stage, int *control);

/* For a game with a leader, which is built on this one. */

/* Brings the rates, the payoffs and any look ahead up to date with the controls. */
void static_game_refresh(Stage *stage);
/* Each control's marginal value to its owner; 0 for those of the `fixed` player. */
void static_game_conditions(Stage *stage, Lanes *out);
double static_game_control_size(const Stage *stage, int c, int lane);
/* Whether a control is where its condition holds, as `condition` and `jacobian` have it. */
bool static_game_is_free(const Stage *stage, int c, int lane);
/* Overwrites b (controls x columns) with -H^-1 b, H being the Jacobian among the free controls or
 * its transpose. The rows of the other controls become zero. */
void static_game_solve_free(const Stage *stage, int lane, bool transposed, int columns, double *b);
/* Whether a step ends where the values are known. */
bool static_game_stays_in_box(const Stage *stage, int lane);
