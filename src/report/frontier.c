#include "report/frontier.h"

#include "base/text.h"
#include "report/figures.h"

static void add_point(Chart *chart, char glyph, int colour, const char *name,
                      const double *welfare) {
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
    const double *planned = comparison->solution[CONCEPT_COOPERATIVE]->welfare;
    const bool same =
        fabs(frontier->bargain[0] - planned[0]) <=
        1e-3 * fabs(frontier->welfare[0][frontier->count - 1] - frontier->welfare[0][0]);
    for (int id = 0; id < CONCEPT_COUNT; id++) {
        const Solution *solution = comparison->solution[id];
        if (solution_converged(solution) && CONCEPTS[id].looks_ahead)
            add_point(chart, CONCEPTS[id].glyph, id,
                      same && CONCEPTS[id].has_planner ? "cooperative = bargain"
                                                       : CONCEPTS[id].name,
                      solution->welfare);
    }
    if (!same && !isnan(frontier->bargain[0]))
        add_point(chart, 'B', CONCEPT_COUNT, "bargain", frontier->bargain);
    if (comparison->solution[CONCEPT_MYOPIC])
        text_format(figure->note, sizeof figure->note, "Myopic play is off the chart.");
}
