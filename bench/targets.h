/* Measurements set against their targets. A row has the name that it has in docs/performance.md. */
#pragma once

#include "reference.h"
#include "support/games.h"

/* A row's name, valid until the next call. */
const char *row(const char *format, ...) PRINTF_LIKE(1, 2);

void target_at_most(const char *what, double measured, double limit, const char *unit);
void target_at_least(const char *what, double measured, double limit, const char *unit);
/* Work done on so many threads, against a limit in units that are measured now. */
void target_time(const char *what, double seconds, int threads, double limit);
/* The median of so many solves, likewise. */
void target_solve(const char *what, const Game *game, int repeats, double limit);
void report_figure(const char *what, double measured, const char *unit);
/* The exit status: whether any target was missed. */
int targets_status(void);

double median(double *values, int count);
/* The median of so many solves' `seconds`, on two threads. */
double solve_seconds(const Game *game, int repeats);
/* The median time of the whole program, from a scratch folder. */
double command_seconds(const char *arguments, int repeats);
/* Of one solve, in a process of its own; call it before this one has grown. */
double peak_megabytes(const Game *game);
