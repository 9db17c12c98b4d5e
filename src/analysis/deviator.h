/* One player's search for a better path against the others' rules. A deviation adds an offset to
 * each of its controls in each time step; in an endless game the last offset holds for ever. */
#pragma once

#include "analysis/study.h"

typedef struct Deviator {
    const Study *study;
    const Model *model;
    int player, owned, control[MAX_DIMS];
    size_t unknowns;
    double span; /* the same for this player, discounted */
    Flow flow;
    bool commits; /* the offsets are the controls themselves, and its own rule is set aside */
    const struct Deviator *company; /* optional, by player: the others add these offsets too */
    int first_step;                 /* what comes before it is past: not counted, and not changed */
    int substeps;                   /* into which a simulation splits each step */
    double *state;                  /* [k * (steps + 1) + step], of the last simulation */
    double *offset, *trial, *gradient, *direction, *scaled;
    bool *walled; /* by step: a wall was within reach, so it kept to its rule */
    Lanes *reward, *base, *slope;
} Deviator;

/* The others follow `rules`. The offsets start at 0. Check the pool afterwards. */
void deviator_init(Deviator *deviator, const Study *study, const Rules *rules, int player,
                   Pool *pool);
/* The welfare that the offsets yield, leaving `state` on their path. Minus infinity if that goes
 * where it may not. */
double deviator_simulate(Deviator *deviator, double *offset);
/* Improves `offset` as far as a local search can, and returns the welfare. */
double deviator_climb(Deviator *deviator, double start);
/* Whether the others' rules are known at a lane of the flow, and no stock has gone below 0. */
bool deviator_may_be_at(const Deviator *deviator, int lane);

/* The typical size of a control in a step. */
double deviator_control_size(const Deviator *deviator, int step, int c);

/* Sets the player's `reward` to its terminal payoff, for a flow that was evaluated at the end. */
void deviator_collect_terminal(Deviator *deviator);

/* What gains are measured in. */
static inline double deviator_unit(const Deviator *deviator) {
    return deviator->model->payoff_scale[deviator->player] * deviator->span;
}
