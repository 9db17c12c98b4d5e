/* Results as tables and sentences, for the screen and the commands alike. `focus` is a control to
 * keep in view, or -1. */
#pragma once

#include "analysis/verify.h"
#include "chart/table.h"
#include "report/figures.h"

extern const char WELFARE_KEY[];

enum { SUMMARY_SIZE = 4096 };

/* The steady state, the end or the long run, with welfare; or, if `sample` is not -1, the path at
 * that sample. `baseline`, if given and of the same shape, adds the differences from it. */
void table_solution(Table *table, const Solution *solution, int sample, const Solution *baseline,
                    int focus);
void table_point(Table *table, const Solution *solution, const Point *point);
/* `verification` is optional. */
void table_checks(Table *table, const Solution *solution, const Verification *verification,
                  int focus);
/* Adds two columns to that table, which then needs a whole line of 80. */
void table_add_simulated(Table *checks, const Verification *verification);
void table_comparison(Table *table, const Comparison *comparison, int focus);
void table_departure(Table *table, const DepartureResult *result, int focus);
/* How far off a player's change in welfare may be. */
double departure_margin(const DepartureResult *result, int player);
/* At most `rows` of the values, evenly spread. */
void table_sweep(Table *table, const Sweep *sweep, int focus, int rows);

/* "discount 0.01, continuous time", from the least and the most of each. */
void describe_timing_range(const double discount[2], const double step[2], char *out, size_t size);
void describe_timing(const Solution *solution, char *out, size_t size);
/* "t = 2, regime calm", with whichever of them the game has. */
void describe_moment(const Model *model, double time, int regime, char *out, size_t size);
/* "steady state within 0.1%, controls within 2%, welfare to 6 digits". */
void describe_errors(const Game *game, Errors errors, char *out, size_t size);
/* A line for each warning, and one for the next step unless they give it. Returns how many. */
int describe_warnings(const Solution *solution, char *out, size_t size);
/* The method, and the settings that it ran with. */
void describe_method(const Solution *solution, char *out, size_t size);
void describe_verification(const Verification *verification, char *out, size_t size);
void describe_comparison(const Comparison *comparison, char *out, size_t size);
void describe_departure(const DepartureResult *result, char *out, size_t size);
void describe_sweep(const Sweep *sweep, char *out, size_t size);
/* The same, after saying whose figures table_sweep gives. */
void describe_sweep_table(const Sweep *sweep, int focus, char *out, size_t size);
