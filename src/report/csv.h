/* Results as CSV, at full precision. A number that is not finite is an empty field. */
#pragma once

#include "analysis/frontier.h"
#include "report/figures.h"

/* Quoted where needed, and never read by a spreadsheet as a formula. */
void csv_text(FILE *out, const char *text);
void csv_number(FILE *out, double value);

void csv_path(FILE *out, const Game *game, const Path *path);
void csv_frontier(FILE *out, const Game *game, const Frontier *frontier);
void csv_comparison(FILE *out, const Comparison *comparison);
void csv_sweep(FILE *out, const Sweep *sweep);
/* Any figure's points, one to a row. */
void csv_figure(FILE *out, const Figure *figure);
