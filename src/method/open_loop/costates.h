/* Open-loop costates of a linear-quadratic game, stepped backwards in time. Each player's costate
 * is an affine function P z of z = (x, 1).
 *
 * A step of length tau takes the equations at x + theta (x_next - x), with theta = (1 - h / tau)
 * / 2. That is the trapezoidal rule for h = 0 and the discrete game itself for tau = h. Steady
 * states and stationary rules do not depend on tau at all. */
#pragma once

#include "model/model.h"

typedef struct {
    const Model *model;
    double step;
    double *costate; /* [player] P, states x (states + 1) */
    /* After a step, each as a function of z at its start. */
    double *next, *middle; /* z at its end, and where the equations were taken */
    double *wanted;        /* the controls, before the bound u >= 0 */
    double *work[7];
} Costates;

void costates_init(Costates *costates, const Model *model, double step, Pool *pool);
double costates_theta(double step, double tau);

/* The costates of a state that stays where it is. */
bool costates_at_rest(Costates *costates, const LinearQuadratic *game);
/* `silent`, if given, marks the controls that are held at zero. */
bool costates_step_back(Costates *costates, const LinearQuadratic *game, double tau,
                        const bool *silent);
