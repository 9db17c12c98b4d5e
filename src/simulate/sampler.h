/* Paths under chance, by the method of Euler and Maruyama. A random number is a function of the
 * seed, the path, the step and the channel alone, so no order of work can change it, and two flows
 * given the same Draw meet the same luck. */
#pragma once

#include <stdint.h>

#include "simulate/flow.h"

/* Lane j of a flow is the path `first_path + j`. */
typedef struct {
    uint64_t seed;
    long first_path, step;
} Draw;

/* Strictly between 0 and 1; and a standard normal. */
double draw_uniform(Draw draw, int lane, int channel);
double draw_normal(Draw draw, int lane, int channel);

/* Puts `count` lanes at one point. */
void sampler_start(Flow *flow, int count, double time, int regime, const double *x);

/* flow_evaluate, with the shocks of this step, which the rules do not see. In a discrete game `tau`
 * is its step; a longer one narrows the shocks, to stand for the mean of several periods. */
void sampler_evaluate(Flow *flow, Draw draw, double tau);
/* After that, moves the states, regimes and times on by `tau`. The rest of the batch is kept. */
void sampler_move(Flow *flow, Draw draw, double tau);

/* Both. at.u and at.payoff are left as they were at the start of the step. */
static inline void sampler_step(Flow *flow, Draw draw, double tau) {
    sampler_evaluate(flow, draw, tau);
    sampler_move(flow, draw, tau);
}

/* In place of sampler_move, in continuous time: averages the drift over both ends of the step, as
 * Heun's method does. That makes the bias of second order where the noise is constant. The batch is
 * spent. */
void sampler_move_closely(Flow *flow, Draw draw, double tau);

/* Undoes sampler_evaluate, for a flow that is next to be used without chance. */
void sampler_finish(Flow *flow);
