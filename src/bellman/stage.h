/* The game played at one instant: each player maximises its payoff plus the change in its value,
 * given the others' controls. Works on a batch of states. */
#pragma once

#include "bellman/operator.h"

typedef struct {
    Batch at;                     /* set count, x, and u as a first guess */
    double step, delta[MAX_DIMS]; /* the latter by player */
    const Space *space;
    const double *coefficients; /* of the values: [player][regime][coefficient] */

    Lanes *next;       /* x + step rate */
    Lanes *value;      /* [player], at next */
    Lanes *slope;      /* [player * channels + k]: delta times the value's gradient at next */
    double lag;        /* how far `next` is from where the controls lead, relative to the box */
    const Lanes *toll; /* optional, by state: added to each slope, in units of the payoff's scale */
    int unsolved;      /* a lane in which no equilibrium was found, or -1 */

    bool holds_slope;   /* look-aheads leave `value` and `slope` alone */
    bool only_controls; /* are wanted, so channels that no control moves may be left at 0 */

    /* Under chance with a step, look-aheads are means over the outcomes, and so are the rates and
     * payoffs that they leave in the batch. */
    bool averages;
    bool linear;       /* leave the payoff out of the marginals */
    Outcomes outcomes; /* the caller's */
    Lanes *marginal;   /* [player * controls + c] */
    Lanes *spread;     /* the standard deviation of each state's rate */
    Lanes *sums;

    /* The first-order conditions, where the model has no closed form that serves. */
    bool iterative;
    Lanes *condition, *jacobian;
    Lanes *spare; /* four for each control: conditions, last defined, last step, reach */
    double *scratch;

    /* Where moving first matters: see leader.h. */
    bool led;
    int fixed;  /* a player whose controls the first-order conditions leave alone, or -1 */
    int tilted; /* a control whose marginal value to its owner gains `tilt`, or -1 */
    Lanes tilt;
    Lanes *stiffness; /* by control: how fast the leader's condition falls as it rises */
    Lanes *untilted;  /* [player * controls + c]: the marginals at the solution */
    Lanes *reaction;  /* leader_rows of them, which stage_sensitivity sets and leader_view reads */
} Stage;

void stage_init(Stage *stage, const Model *model, const Space *space, double step, Pool *pool);

/* Sets u to a first guess. */
void stage_guess(Stage *stage);

/* Finds the controls, then the rates and payoffs. With a step, stops once `next` moves by less than
 * `precision`, relative to the box. */
void stage_solve(Stage *stage, double precision);
/* The same with a step, when the caller has put in `value` and `slope` the values and their
 * gradients at the place where these rates lead. `lag` is how far from there the controls lead. */
void stage_solve_from(Stage *stage, const Lanes *rate);
/* The same in continuous time, when the caller has filled in `slope`. */
void stage_solve_given_slope(Stage *stage);

/* Right side minus left side of a player's Bellman equation, per unit of time. */
void stage_residual(const Stage *stage, int player, const double *value_here, double *residual);

/* weight[player * controls + c]: the change in that residual, through the controls, for a unit
 * change in the marginal value of control c to its owner. Also sets at.rate_slope. */
void stage_sensitivity(Stage *stage, Lanes *weight);

/* A player's value as the stage last saw it. */
static inline Jet stage_jet(const Stage *stage, int player, const double *value_here) {
    return (Jet){(size_t)stage->at.count, value_here, stage->value[player],
                 lanes_rows(stage->slope + player * stage->at.model->channels),
                 bellman_impatience(stage->at.model, player)};
}

/* One sheet of the values at any points, kept tame beyond the box. `slope` has a row for each
 * state. */
void stage_evaluate(const Stage *stage, int player, int regime, const Lanes *x, double *value,
                    Lanes *slope);
/* The same in each lane's own regime. */
void stage_evaluate_own(const Stage *stage, int player, const Lanes *x, double *value,
                        Lanes *slope);
/* stage_look_ahead under chance. */
void stage_look_through_chance(Stage *stage);

/* Adds the toll to `slope`. */
void stage_add_toll(Stage *stage);
/* Sets `next`, `value` and `slope` from the current rates. */
void stage_look_ahead(Stage *stage);
/* The derivative in a control of a player's payoff plus change in value; needs batch_margins. */
void stage_marginal(const Stage *stage, int player, int control, double *marginal);
