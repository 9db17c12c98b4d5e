/* The motion of the state under given rules, and the payoffs along the way. */
#pragma once

#include "rules/attempt.h"
#include "simulate/response.h"

typedef struct {
    Batch at; /* of the model whose payoffs are wanted */
    Policy policy;
    Lanes time, regime;
    double start_time; /* of an orbit */
    Lanes *rule;       /* the controls that the rules ask for */
    /* A deviation: each control is factor * rule + offset, within its bounds. */
    double factor[MAX_DIMS];
    Lanes *offset;
    Response *response; /* of the followers to a deviation of the leader, or NULL */
    bool direct;        /* every advance is one step of a discrete game */
    bool hasty;         /* steps are twice as long as usual, to show their error */
    Lanes *start, *velocity, *income, *sum;
} Flow;

void flow_init(Flow *flow, const Model *model, const Rules *rules, Pool *pool);

/* If `player` leads at each instant, the others will answer its deviation. Check the pool. */
void flow_expect_deviation(Flow *flow, int player, Pool *pool);

/* Takes on the deviation of another flow, which must be alike in all its lanes. Check the pool. */
void flow_copy_deviation(Flow *flow, const Flow *from, Pool *pool);

/* Sets when, and in which regime, the next orbit starts. */
void flow_set_moment(Flow *flow, double time, int regime);

/* Fills the batch at `time` and the states at.x. */
void flow_evaluate(Flow *flow);
/* The same at one point, in lane 0. */
void flow_evaluate_at(Flow *flow, double time, const double *x);
/* The rates' derivatives in the states, by differences; returns a bound on their eigenvalues. */
double flow_jacobian(Flow *flow, double time, const double *x, double *jacobian);

/* After flow_evaluate, moves at.x on by `tau`, with errors of fourth order. reward[player] is the
 * payoff on the way, discounted to `time`, which is left unchanged. The rest of the batch is spent.
 */
void flow_advance(Flow *flow, const double *tau, Lanes *reward);

/* The size against which a change in a state is small or large. */
double flow_state_size(const Flow *flow, int state, double x);

/* The most patient player's payoffs at time t count exp(-rate t). */
double flow_discount_rate(const Flow *flow);
/* What a player makes of a payoff of 1 that comes after `time`. */
double flow_discount(const Flow *flow, int player, double time);
/* The same for a payoff of 1 per unit of time that lasts so long. */
double flow_annuity(const Flow *flow, int player, double time);
/* The same for ever. Without discounting a lasting payoff has to vanish, and this is 0. */
double flow_perpetuity(const Flow *flow, int player);
/* The most impatient player's discount, which time steps must resolve. */
double flow_impatience(const Flow *flow);
/* The length of the step after one of `last` (0 at first), for dynamics as fast as `rate`. */
double flow_next_step(const Flow *flow, double last, double rate);

/* Whether a lane of at.x is finite and, where the rules have a box, inside it. */
bool flow_inside(const Flow *flow, int lane, int *culprit);
