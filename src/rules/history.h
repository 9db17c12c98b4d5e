/* Values and tables through time, in a game with an end. */
#pragma once

#include "rules/rules.h"

/* Numbers at one time: the coefficients, then any table. */
size_t history_width(const Rules *rules);
/* Those at a time, interpolated into the policy's own room. */
const double *history_at(Policy *policy, double time);
/* The table of one knot, counted from the latest. */
const double *history_table(const Rules *rules, int index);
/* Room for one more knot of so many numbers; NULL when out of memory. */
double *history_append(Rules *rules, size_t numbers);
