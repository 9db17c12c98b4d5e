/* `exact`: the coupled Riccati equations of a linear-quadratic game, ignoring the bound u >= 0. */
#pragma once

#include "rules/attempt.h"

typedef struct {
    const Model *model;
    const LinearQuadratic *game;
    double step;
    const bool *silent;  /* optional: controls held at zero */
    long max_iterations; /* 0 for the default */
} RiccatiProblem;

/* Policy iteration from `gain`, which it overwrites. `quadratic` gets each player's value. */
void riccati_solve(const RiccatiProblem *problem, const Monitor *monitor, double *gain,
                   double *quadratic, Attempt *attempt);

/* The players' values under a given affine rule. */
void riccati_values(const RiccatiProblem *problem, const double *gain, double *quadratic,
                    Attempt *attempt);

/* The rate of z = (x, 1) under an affine rule, as a square matrix. `gain` may be NULL. */
void closed_loop_matrix(int states, const LinearQuadratic *game, const double *gain,
                        double *matrix);
/* The largest change between two rules, in units of each control's scale, at a typical state. */
double gain_change(const Model *model, int control, const double *before, const double *after);
