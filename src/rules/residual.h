/* How well rules satisfy the undamped Bellman equations away from the nodes. */
#pragma once

#include "rules/attempt.h"

/* Relative to each player's payoff scale; infinite where a stage has no equilibrium. */
typedef struct {
    double largest[MAX_DIMS];
    double worst;
    bool binds; /* some control is at a bound at some point, so the rules have a kink */
} Residuals;

/* At quasi-random points of the box. For affine rules, `model` has the game's own players. Returns
 * false when out of memory. */
bool residuals_off_grid(const Model *model, const Rules *rules, const Box *box,
                        const Monitor *monitor, Residuals *out);
/* For a model of formulas, ends the attempt if the controls found are not each player's best. */
void residuals_audit(const Rules *rules, Attempt *attempt);
