/* Newton's method at work on one grid. Private to this folder. */
#pragma once

#include "method/collocation/collocation.h"
#include "method/method.h"
#include "numeric/gmres.h"

typedef struct {
    const Plan *plan;
    const Monitor *monitor;
    Attempt *attempt;
    Collocation system;
    Gmres gmres;
    size_t size;
    long products;
    bool started; /* the last rung got past its first evaluation */
    double *values, *residual, *solution;
    Pool pool;
} Newton;

/* Evaluates the equations at `values`, where the norm is expected to be about `expected`. */
double newton_evaluate(Newton *newton, double expected);
/* The worst player's residual, as a multiple of what is asked. */
double newton_excess(const Newton *newton);
bool newton_is_overworked(const Newton *newton);
/* One step with a line search, from the last evaluation. */
bool newton_step(Newton *newton);
/* Sets the damping, and the controls to a guess. */
void newton_prepare(Newton *newton, double damping);

/* With an end: from the terminal payoff back to time 0, recording the values in the rules. */
bool newton_march_back(Newton *newton, Rules *rules, double damping);
