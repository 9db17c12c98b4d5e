/* Every player's Bellman equation at every node, and its Jacobian.
 *
 * Adding a constant to a value only shifts that player's residual, so the equations are solved
 * modulo constants: residuals have their mean removed, and the mean gives the value's level.
 * A step back from an end has `inertia`, which fixes the level too.
 * Vectors are [player][regime][node]; residuals are in units of the payoff scale. */
#pragma once

#include "bellman/leader.h"
#include "method/collocation/taylor.h"
#include "rules/attempt.h"

typedef struct {
    Stage stage;
    Lanes *weight;
    double *gradient, *spare;
    double lag; /* the largest of its stages */
    Policy given;
    LeaderView view;
} CollocationWorkspace;

typedef struct {
    const Model *model;
    const Space *space;
    const Monitor *monitor;
    double step;
    size_t span;                  /* regimes times nodes */
    int threads, chunks, columns; /* columns: the larger of channels and controls */
    CollocationWorkspace *workspace;

    const Rules
        *given; /* if set, the controls are theirs, and the values those of following them */
    /* The residual gains inertia (target - V). */
    double time, inertia;
    const double *target;

    /* Of the last evaluation. */
    double *coefficients, *controls, *rate, *rate_slope;
    double *weight; /* [player][column][node]: first the gradients, then stage_sensitivity */
    double mean[MAX_DIMS], largest[MAX_DIMS], norm, lag;
    double round_off[MAX_DIMS]; /* the least residual that the arithmetic allows */
    long unsolved;              /* a node with no stage equilibrium, or -1 */

    /* For a small step; its order is 0 while it does not serve. */
    Taylor taylor;
    double series_error, tolerance; /* in the units of the residual */
    int lags;                       /* evaluations in a row whose stages lagged */

    /* High modes are damped at the rate `damping` times mode_weight[coefficient]. */
    double damping, *mode_weight;

    /* The Jacobian, less `shift` times the identity, and its preconditioner. */
    double shift;
    bool looks_ahead; /* the step is too large for the continuous-time Jacobian to serve */
    double *triangle[MAX_REGIMES][MAX_DIMS], leaving[MAX_REGIMES]; /* the mean hazard */
    double *direction, *marginal, *ones;
    long products, evaluations;

    /* Where a leader matters: each chunk's stage's `reaction`, and the direction's slopes. */
    bool led;
    Lanes *reaction;
    double *direction_slopes;
} Collocation;

/* Keeps the value's coefficients in `rules`, and starts the controls at a guess. */
void collocation_init(Collocation *system, Rules *rules, const Rules *given, const Monitor *monitor,
                      Pool *pool);
void collocation_reset_controls(Collocation *system);

/* Sets `norm` (NaN on failure) and the rest of the last evaluation. See stage_solve for
 * `precision`. */
void collocation_residual(Collocation *system, const double *values, double precision,
                          double *residual);

/* Prepares the two functions below for the last evaluation. */
void collocation_linearise(Collocation *system, double shift);
/* Sets `direction` to an approximate solution of J direction = in. */
void collocation_precondition(Collocation *system, const double *in);
/* A GmresOperator: J times that direction. */
bool collocation_product(void *context, const double *in, double *out);

/* Up to LANES nodes of one regime. `first` counts through the regimes. */
typedef struct {
    size_t first, node;
    int count;
} NodeRun;

/* Gives the thread's stage the chunk's states, regime and time. */
NodeRun collocation_enter(const Collocation *system, int chunk, int thread);

/* For the files that implement this one. */
void small_step_init(Collocation *system, Pool *pool);
void small_step_restart(Collocation *system);
/* Puts the values ahead in `ahead`, and their gradients in `weight`. False if the series does not
 * serve. */
bool small_step_sum(Collocation *system, const double *values, double precision, double *ahead);
/* From those, for a stage that has entered the run and has its last controls. */
void small_step_solve(const Collocation *system, Stage *stage, NodeRun run, const double *ahead);

static inline double *player_part(const Collocation *system, const double *vector, int player) {
    return (double *)vector + (size_t)player * system->span;
}

/* In continuous time, what each channel multiplies, for one player's values: [channel][span]. */
void collocation_slopes(const Collocation *system, const double *values, double *slopes,
                        int thread);
/* Subtracts the damping of a function with these coefficients, which it overwrites, from `out`. */
void collocation_damp(const Collocation *system, double *coefficients, double *out, int thread);
/* Removes the mean, which it returns, unless there is inertia, and divides by the payoff scale. */
double collocation_normalise(const Collocation *system, int player, double *residual);
double mode_damping(int index, int size);
