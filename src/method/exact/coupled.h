/* The coupled Riccati equations of any linear-quadratic game. With z = (x, 1), values z' P z and a
 * rule u = K z, player i's values move, going back in time, at the rate
 *
 *     z' R_i z = payoff_i + delta g' P_i (2 z + h g) - rho z' P_i z,     g = (rate, 0),
 *
 * which is continuous time at h = 0. Matrices in z are `order` square, for each player in turn. A
 * further term of the Bellman equation goes in R, and another order of moves in the choice of K. */
#pragma once

#include "method/exact/stage_game.h"
#include "numeric/gmres.h"
#include "numeric/lyapunov.h"

/* The factors that serve a run of players with one discount. */
typedef struct {
    int first;
    double *cayley;
    Lyapunov lyapunov;
} Factors;

typedef struct {
    const Model *model;
    double step;
    bool fixed_rule; /* only value the rule that `gain` holds */
    int order;
    size_t square, size; /* entries of one player's matrix, and of all */

    /* At the values last evaluated. */
    double *gain;     /* K */
    double *closed;   /* the rate of z under K */
    double *residual; /* R */
    StageGame stage;

    double *inverse; /* the first-order conditions' slopes in the controls, inverted */
    double *effect;  /* by player: half the marginal value of every control, in z */
    double *drift;   /* the rate of z without controls */
    double *next, *pushes, *work[3], *load, *response, *side, *gain_change;
    int runs;
    Factors factors[MAX_DIMS];
    Gmres gmres;
} Coupled;

void coupled_init(Coupled *coupled, const Model *model, double step, double *gain, bool fixed_rule,
                  Pool *pool);

/* Chooses the rule and sets the residual. False if the stage game has no single equilibrium. */
bool coupled_evaluate(Coupled *coupled, const double *values);

/* The next three serve implicit steps of length 1 / shift from the values last evaluated. They
 * leave the values' level alone: it is large when the discount is small, and moves nothing else. */

/* False unless the shift outweighs the growth of the state. */
bool coupled_factor(Coupled *coupled, double shift);
/* Solves shift change - dR = right, for a rule that stays as it is. */
bool coupled_solve_alone(Coupled *coupled, const double *right, double *change);
/* The same for the residual, with the rule answering the change. */
bool coupled_solve(Coupled *coupled, double *change);
