/* Every player's Bellman equation at every node, and its Jacobian.
 *
 * Adding a constant to a value only shifts that player's residual, so the equations are solved
 * modulo constants: residuals have their mean removed, and the mean gives the value's level.
 * Vectors are [player * nodes + node]; residuals are in units of the payoff scale. */
#pragma once

#include "rules/attempt.h"

typedef struct {
    Stage stage;
    Lanes *weight;
    double *gradient, *spare;
    double lag; /* the largest of its stages */
} CollocationWorkspace;

typedef struct {
    const Model *model;
    const Space *space;
    const Monitor *monitor;
    double step;
    int threads, chunks, columns; /* columns: the larger of states and controls */
    CollocationWorkspace *workspace;

    /* Of the last evaluation. */
    double *coefficients, *controls, *rate, *rate_slope;
    double *weight; /* [player][column][node]: first the gradients, then stage_sensitivity */
    double mean[MAX_DIMS], largest[MAX_DIMS], norm, lag;
    double round_off[MAX_DIMS]; /* the least residual that the arithmetic allows */
    long unsolved;              /* a node with no stage equilibrium, or -1 */

    /* High modes are damped at the rate `damping` times mode_weight[coefficient]. */
    double damping, *mode_weight;

    /* The Jacobian, less `shift` times the identity, and its preconditioner. */
    double shift;
    bool looks_ahead; /* the step is too large for the continuous-time Jacobian to serve */
    double *triangle[MAX_DIMS];
    double *direction, *marginal, *ones;
    long products;
} Collocation;

/* Keeps the value's coefficients in `rules`, and starts the controls at a guess. */
void collocation_init(Collocation *system, Rules *rules, const Monitor *monitor, Pool *pool);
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

static inline int chunk_size(const Space *space, int chunk) {
    const size_t left = space->nodes - (size_t)chunk * LANES;
    return left < LANES ? (int)left : LANES;
}

/* For the two files that implement this one. */
static inline double *player_part(const Collocation *system, const double *vector, int player) {
    return (double *)vector + (size_t)player * system->space->nodes;
}

/* Subtracts the damping of a function with these coefficients, which it overwrites, from `out`. */
void collocation_damp(const Collocation *system, double *coefficients, double *out, int thread);
/* Removes the mean, which it returns, and divides by the payoff scale. */
double collocation_normalise(const Collocation *system, int player, double *residual);
double mode_damping(int index, int size);
