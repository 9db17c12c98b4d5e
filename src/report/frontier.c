#include "report/frontier.h"

#include "base/text.h"
#include "report/figures.h"

/* Points that coincide are drawn once, and named together. */
static void add_point(Chart *chart, char glyph, int colour, const char *name,
                      const double *welfare) {
    const Range x = chart_range(chart, false), y = chart_range(chart, true);
    for (Series *other = chart->series + 1; other < chart->series + chart->count; other++) {
        if (fabs(other->x[0] - welfare[0]) <= 1e-5 * (x.high - x.low) &&
            fabs(other->y[0] - welfare[1]) <= 1e-5 * (y.high - y.low)) {
            text_append(other->name, sizeof other->name, " = %s", name);
            return;
        }
    }
    series_set(chart_add(chart, SERIES_POINTS, glyph, colour, name), 1, welfare, welfare + 1);
}

void figure_frontier(Figure *figure, const Comparison *comparison, const Frontier *frontier) {
    const Game *game = &comparison->listed[0]->game;
    char title[LABEL_SIZE], across[LABEL_SIZE];
    figure_set_title(figure, game, "the Pareto frontier", NULL);
    figure_append_rating(figure, "at worst ", rating_worse(comparison->worst, frontier->worst));
    text_format(title, sizeof title, "Welfare of %s", game->player_name[1]);
    text_format(across, sizeof across, "welfare of %s", game->player_name[0]);
    Chart *chart = figure_add_chart(figure, title, across);
    series_set(chart_add(chart, SERIES_THIN, '.', CONCEPT_COOPERATIVE, "frontier"), frontier->count,
               frontier->welfare[0], frontier->welfare[1]);

    for (int id = 0; id < CONCEPT_COUNT; id++) {
        const Solution *solution = comparison->solution[id];
        if (solution_converged(solution) && CONCEPTS[id].looks_ahead)
            add_point(chart, CONCEPTS[id].glyph, id, CONCEPTS[id].name, solution->welfare);
    }
    if (!isnan(frontier->bargain[0]))
        add_point(chart, 'B', CONCEPT_COUNT, "bargain", frontier->bargain);
    if (comparison->solution[CONCEPT_MYOPIC])
        text_format(figure->note, sizeof figure->note, "Myopic play is off the chart.");
}

void text_frontier(Page *page, const Comparison *comparison, const Frontier *frontier) {
    enum { HEIGHT = 18 };
    if (frontier->count < 2)
        return;
    Figure figure = {0};
    figure_frontier(&figure, comparison, frontier);
    page_figure(page, &figure, HEIGHT);
    figure_finish(&figure);
}
