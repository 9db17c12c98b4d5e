/* Results as CSV, at full precision. A number that is not finite is an empty field. */
#pragma once

#include "analysis/frontier.h"
#include "report/tables.h"

/* Quoted where needed, and never read by a spreadsheet as a formula. */
void csv_text(FILE *out, const char *text);
void csv_number(FILE *out, double value);

void csv_path(FILE *out, const Game *game, const Path *path);
void csv_frontier(FILE *out, const Game *game, const Frontier *frontier);
void csv_comparison(FILE *out, const Comparison *comparison);
/* The paths of the concepts that converged, one after another. */
void csv_compared_paths(FILE *out, const Comparison *comparison);
/* A row like those of csv_comparison, and then any spreads, shares and gains. The solution
 * must have converged; `verification` is optional. */
void csv_summary(FILE *out, const Solution *solution, const Verification *verification);
/* The controls and values at the points of each solution, all of one game. */
void csv_rules(FILE *out, const Solution *const *solutions, int count);
/* With the digits that it shows. */
void csv_table(FILE *out, const Table *table);
void csv_sweep(FILE *out, const Sweep *sweep);
/* Any figure's points, one to a row. */
void csv_figure(FILE *out, const Figure *figure);
