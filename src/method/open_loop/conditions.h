/* Pontryagin's conditions for every player at once.
 *
 * With H_i = payoff_i + d_i costate_i . rate, and d_i = 1 - step discount_i, a costate changes at
 * the rate discount_i costate_i - dH_i/dx, and each control maximises its owner's H. With a step,
 * "changes" is the forward difference, and costates and values are those of the next period.
 *
 * A leader takes the followers' conditions as constraints. Its H gains the derivative of each
 * follower's H in the direction of that one's multipliers: promises for the costates, which start
 * at 0 and are further states, and sways for the controls.
 *
 * A point holds, in order: states and promises, which are known at the start; costates and values,
 * which are known at the end; wishes and sways, which follow from those. A control is its wish, cut
 * off at the bounds. */
#pragma once

#include "rules/rules.h"

enum { MOST_CONDITIONS = 200 }; /* the longest point */

typedef struct {
    const Model *model;
    double step;
    int leader;         /* or -1 */
    const Rules *given; /* the schedule to which the model's leader is held, or NULL */
    bool unbounded;     /* wishes are not cut off, which makes a linear-quadratic game's equations
                           affine */
    int costates, values, wishes, sways,
        size;                  /* where each part of a point begins, and its length */
    double *scale, *row_scale; /* typical sizes of a point's entries, and of their equations */

    Batch at; /* lane 0 holds the point last evaluated */
    Policy policy;
    Lanes *margins;
    double *slope, *bend; /* rates, then payoffs, by states and controls; the leader's gradient */
    double *moved, *nudged;
    LinearQuadratic expansion;
} Conditions;

/* The length of a point. */
int conditions_size(const Model *model, bool led);
void conditions_init(Conditions *conditions, const Model *model, double step, const Rules *given,
                     Pool *pool);

/* Below `wishes`, how each entry changes; from there on, what must be 0. */
void conditions_evaluate(Conditions *conditions, double time, const double *point, double *out);
/* The same with its derivatives, size x size, by differences. */
void conditions_linearise(Conditions *conditions, double time, const double *point, double *out,
                          double *jacobian);
/* Sets the entries of `out` for the costates and values to what they must be at the end. */
void conditions_at_end(Conditions *conditions, const double *point, double *out);

/* Leaves the controls and their bounds in `at`. */
void conditions_load(Conditions *conditions, double time, const double *point);
/* Sets `slope`, at what is in `at`. */
void conditions_measure_slopes(Conditions *conditions);
/* A point at these states, with controls that would roughly hold them there. */
void conditions_guess(Conditions *conditions, double time, const double *x, double *point);
/* A player whose control at this point is not at a maximum, or -1. `jacobian` is workspace. */
int conditions_find_minimiser(Conditions *conditions, double time, const double *point,
                              double *jacobian);
