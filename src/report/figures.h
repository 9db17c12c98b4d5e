/* Results as figures, for the screen and the commands alike. A figure borrows the arrays of the
 * results that it shows. */
#pragma once

#include "analysis/compare.h"
#include "analysis/departure.h"
#include "analysis/sweep.h"
#include "chart/figure.h"

typedef enum { QUANTITY_STATE, QUANTITY_CONTROL, QUANTITY_WELFARE, QUANTITY_COUNT } Quantity;

/* Which series stand out. `focus` is a control: in the pollution game, a region. */
typedef struct {
    int focus;
    bool isolate; /* draw only the focus and what belongs to it */
    bool pick;    /* among many series, draw all but the focus faintly */
} Emphasis;

int quantity_count(const Game *game, Quantity quantity);
const char *quantity_name(const Game *game, Quantity quantity, int index);
/* "Stock", "Emission" or "Welfare"; for formulas "State" and "Control". */
const char *quantity_title(const Game *game, Quantity quantity);
int quantity_focus(const Game *game, Quantity quantity, int focus);

/* One line for each of the quantity's members: y[member * count + i]. */
void chart_add_quantity(Chart *chart, const Game *game, Quantity quantity, Emphasis emphasis,
                        int count, const double *x, const double *y);
/* The game's title, then what the figure shows, then the trust of `solution` if it is given and
 * less than good. */
void figure_set_title(Figure *figure, const Game *game, const char *what, const Solution *solution);

/* Adds a rating that is less than good to the title. */
void figure_append_rating(Figure *figure, const char *which, Rating rating);

/* `baseline`, if given, is drawn faintly under `baseline_name`. */
void figure_paths(Figure *figure, const Game *game, const Path *path, const Solution *baseline,
                  const char *baseline_name, Emphasis emphasis);
/* Without `isolate`, the paths of the pollution game are averaged over regions. */
void figure_comparison(Figure *figure, const Comparison *comparison, Emphasis emphasis);
void figure_add_sweep(Figure *figure, const Sweep *sweep, Quantity quantity, Emphasis emphasis);
void figure_map(Figure *figure, const Solution *solution, int sample, Emphasis emphasis);

/* "damage", "damage of West", "border West-East". */
void target_label(const Game *game, Target target, char *out, size_t size);
