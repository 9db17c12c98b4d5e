/* One moment of a linear-quadratic game, for every kind of Riccati equation. */
#pragma once

#include "rules/attempt.h"

/* A marginal is half the derivative of a player's objective in a control, as a row in w = (z, u).
 */
typedef struct {
    const Model *model;

    /* The caller fills these: each control's marginal for its owner, and for any leader. */
    double *own, *leader;

    /* The first-order conditions' slopes in the controls. A leader's count the others' answers. */
    double *slopes;
    double *reaction; /* with a leader: see stage_game_reaction */
    int unbounded;    /* a control in which its owner's objective is not concave, or -1 */
    double *work[2];
} StageGame;

void stage_game_init(StageGame *stage, const Model *model, Pool *pool);
/* Finds the rule u = gain z. False if there is no single equilibrium. */
bool stage_game_solve(StageGame *stage, double *gain);

/* Inverts `slopes` with the leader's rows replaced by the identity's. The column of a leader's
 * control then says how every control moves with it. False if the followers' replies do not meet in
 * one point. */
bool stage_game_reaction(const Model *model, const double *slopes, double *work, double *reaction);
/* Replaces the row in `own` of each of the leader's controls by the sum of the `leader` rows along
 * its reaction. */
void stage_game_lead(const Model *model, const double *reaction, int width, const double *leader,
                     double *own);

/* Ends the attempt with the reason why not. */
void stage_game_refuse(const Model *model, int unbounded, Attempt *attempt);

bool controls_have_bounds(const Model *model);
/* What to do where bounds defeat affine rules. */
const char *advice_for_grid(const Model *model);
