/* Measurements set against their targets. */
#pragma once

#include "support/games.h"

void target_at_most(const char *what, double measured, double limit, const char *unit);
void target_at_least(const char *what, double measured, double limit, const char *unit);
void report_figure(const char *what, double measured, const char *unit);
/* The exit status: whether any target was missed. */
int targets_status(void);

double median(double *values, int count);
/* The median of so many solves' `seconds`, on two threads. */
double solve_seconds(const Game *game, int repeats);
/* Of one solve, in a process of its own; call it before this one has grown. */
double peak_megabytes(const Game *game);
