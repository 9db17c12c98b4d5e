/* Affine rules for each regime and, with an end, each time. They hold each player's value. Those of
 * time 0 are gain[regime][control] and quadratic[player][regime]; `opening_change` is the rate at
 * which the latter grow as the game lengthens. */
#pragma once

#include "rules/rules.h"

/* NULL when out of memory. */
Rules *rules_varying(const Model *model, double step);
/* Records `gain` and `quadratic` as those with `left` to go, which is more than at any knot so far.
 * A very large game keeps its values of time 0 only, and others read as NaN. False when out of
 * memory. */
bool varying_add_knot(Rules *rules, double left);
/* One regime's gain. `room` may be used to hold it. */
const double *varying_gain(const Rules *rules, double time, int regime, double *room);
/* Every player's values in every regime; those of time 0 if they were too many to keep. It serves
 * affine rules too. */
void varying_values(const Rules *rules, double time, double *out);
