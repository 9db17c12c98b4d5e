/* A leader announces another path, and the followers' paths settle into a new open-loop equilibrium
 * among themselves. Each optimises its path directly in turn; no costate of a solver has a say. */
#pragma once

#include "analysis/deviation.h"
#include "analysis/study.h"

/* Whether `player` leads by committing to a path. */
static inline bool commitment_applies(const Rules *rules, int player) {
    return rules->ops->follows_time && player == rules->model->leader;
}

/* The most that the leader gains among smooth changes of its whole path. False when out of memory.
 */
bool commitment_challenge(const Study *study, Deviation *best);

/* Everyone's paths when the leader's becomes factor * path + shift * each control's typical size,
 * and the change in each one's welfare. NULL, with the attempt ended, if they cannot be found. */
Rules *commitment_revise(const Study *study, double factor, double shift, double *change,
                         Attempt *attempt);
