/* How the followers answer, at one instant or in one period, a leader who leaves its rule: each
 * maximises its payoff plus the change in its value, given the leader's move and each other's.
 * Values are only evaluated, so no derivative or operator is shared with the solvers. */
#pragma once

#include "rules/rules.h"

typedef struct Response Response;

/* Whether a leader's move can change what the followers do at the same time. */
bool response_matters(const Rules *rules);
/* The rules must hold each player's value. Check the pool afterwards. */
Response *response_create(const Rules *rules, Pool *pool);

/* `at` has its states, time, regime and bounds, and the leader's controls. Sets the followers', or
 * makes them NaN in a lane where no answer is found. `rule` is what the rules ask of everyone. */
void response_apply(Response *response, Batch *at, const Lanes *rule);
/* Whether it has needed a value that the rules did not keep. */
bool response_lacked_values(const Response *response);

/* The step for differences of values. A table's have a kink at every node, so it spans a cell. */
double value_nudge(const Rules *rules, int state, double x);
