/* The open-loop Nash equilibrium: each player commits to a path. */
#pragma once

#include "rules/attempt.h"

/* For a linear-quadratic game with the bound slack, the paths follow an affine rule. */
void open_loop_gain(const Model *model, const LinearQuadratic *game, double step,
                    const Monitor *monitor, double *gain, Attempt *attempt);

/* Whether a concept that commits needs Pontryagin's conditions in general: it does, but for Nash
 * play in an endless pollution game with one discount. */
bool open_loop_is_general(const Model *model, bool has_leader);

/* The followers' open-loop Nash answer, from `initial` at time 0, to the controls that the schedule
 * `given` has for the model's leader; those stay as at its last knot. The attempt's rules are a
 * schedule of every control, and their `worth` begins with each player's welfare. */
void open_loop_respond(const Model *model, const Rules *given, const double *initial,
                       const Monitor *monitor, Attempt *attempt);
