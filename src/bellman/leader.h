/* A stage in which one player moves first. The followers play Nash given the leader's controls, and
 * the leader maximises along their reply. */
#pragma once

#include "bellman/static_game.h"

/* The search costs several times as much for each further one. */
enum { MAX_LEADER_CONTROLS = 3 };

/* False only where the form of the game shows that no follower's choice at a stage depends on the
 * leader's, so that the equilibrium is Nash's; or where there is no leader. */
bool model_leader_matters(const Model *model, double step);
/* How many controls the leader has. Lists them, unless `controls` is NULL. */
int leader_controls(const Model *model, int *controls);

/* Keeps the leader's controls in at.u, within their bounds, and moves the rest from a first guess
 * to the followers' equilibrium. Needs a stage that is `led`, and without a step its `slope`, from
 * stage_look_ahead. Sets `unsolved` and returns all such lanes. Rates and payoffs are left stale.
 */
LaneSet leader_reply(Stage *stage);

/* The two that a Stage calls. The second turns each player's marginals into weights. */
void leader_solve(Stage *stage);
void leader_sensitivity(Stage *stage, Lanes *weight);

/* With a leader, a change v in the values changes a residual, through the controls, by
 *
 *     sum over views and controls c of  weight[player * controls + c] marginal_c(v of whose[c]),
 *
 * each marginal taken at the view's own controls. The first view has the followers' conditions. The
 * second has the leader's, which counts the controls that it induces. The rest, in pairs, are
 * differences for how v bends the reply. Without a leader the first is all. */
typedef struct {
    Lanes *weight;
    int whose[MAX_DIMS];
    Lanes *chosen; /* the controls that solved the stage */
} LeaderView;

void leader_view_init(LeaderView *view, const Model *model, Pool *pool);
int leader_views(const Stage *stage);
size_t leader_rows(const Model *model);
/* Take them in order, from the solved controls and the weights of stage_sensitivity. Sets the
 * controls, and after the first view the rates, their slopes and any look ahead. */
void leader_view(Stage *stage, int index, const Lanes *weight, LeaderView *view);
/* Goes back to the solved controls. */
void leader_view_finish(Stage *stage, const LeaderView *view);

/* For the two files that implement this one. */

typedef struct {
    Lanes objective, slope[MAX_LEADER_CONTROLS]; /* the leader's, along the reply */
    uint64_t piece[LANES]; /* differs between the smooth pieces of the objective */
    LaneSet failed;
} Prospect;

/* Lets the followers reply, and finds the objective; or that and its slopes. */
void leader_appraise(Stage *stage, Prospect *out);
void leader_differentiate(Stage *stage, Prospect *out);
/* Moves to the nearest peak. Returns the lanes in which there is none. */
LaneSet leader_climb(Stage *stage, Prospect *peak);
