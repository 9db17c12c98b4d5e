#include "report/figures.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "report/rests.h"

enum { MOST_EQUAL_SERIES = 6, MOST_BANDS = 3 };

int quantity_count(const Game *game, Quantity quantity) {
    return quantity == QUANTITY_STATE     ? game->states
           : quantity == QUANTITY_CONTROL ? game->controls
                                          : game->players;
}

const char *quantity_name(const Game *game, Quantity quantity, int index) {
    if (quantity == QUANTITY_CONTROL)
        return game_control_name(game, index);
    return quantity == QUANTITY_STATE ? game->state_name[index] : game->player_name[index];
}

const char *quantity_title(const Game *game, Quantity quantity) {
    static const char *const titles[2][QUANTITY_COUNT] = {{"Stock", "Emission", "Welfare"},
                                                          {"State", "Control", "Welfare"}};
    return titles[game->has_formulas][quantity];
}

int quantity_focus(const Game *game, Quantity quantity, int focus) {
    focus = min_int(focus, game->controls - 1);
    return quantity == QUANTITY_WELFARE ? game->owner[focus]
                                        : min_int(focus, quantity_count(game, quantity) - 1);
}

static bool in_focus(const Game *game, Quantity quantity, Emphasis emphasis, int index) {
    if (quantity == QUANTITY_STATE && game->has_formulas)
        return true;
    const int player = quantity == QUANTITY_WELFARE ? index : game->owner[index];
    return player == quantity_focus(game, QUANTITY_WELFARE, emphasis.focus);
}

void chart_add_quantity(Chart *chart, const Game *game, Quantity quantity, Emphasis emphasis,
                        int count, const double *x, const double *y) {
    const int members = quantity_count(game, quantity);
    for (int i = 0; i < members; i++) {
        const bool other = !in_focus(game, quantity, emphasis, i);
        if (other && emphasis.isolate)
            continue;
        Series *series = other && emphasis.pick && members > MOST_EQUAL_SERIES
                             ? chart_add(chart, SERIES_FAINT, '.', i, "the others")
                             : chart_add(chart, SERIES_LINE, series_glyph(i), i,
                                         quantity_name(game, quantity, i));
        series_set(series, count, x, y + (size_t)i * (size_t)count);
    }
}

void figure_append_rating(Figure *figure, const char *which, Rating rating) {
    if (rating.trust < TRUST_GOOD && !isnan(rating.error))
        text_append(figure->title, sizeof figure->title, " (%s%s)", which,
                    rating_in_words(rating).text);
}

void figure_set_title(Figure *figure, const Game *game, const char *what,
                      const Solution *solution) {
    text_format(figure->title, sizeof figure->title, "%s%s%s", game->title,
                *game->title && *what ? ": " : "", what);
    figure_append_rating(figure, "", rating_of(solution));
}

static const double *path_values(const Path *path, Quantity quantity) {
    return quantity == QUANTITY_STATE ? path->state : path->control;
}

/* Beside a longer path, one that has settled runs on flat. */
static void run_on(Figure *figure, Series *first, const Series *end, double horizon) {
    for (Series *series = first; series < end; series++) {
        const size_t count = (size_t)series->count;
        double *x = count && series->x[count - 1] < horizon
                        ? pool_doubles(&figure->pool, 2 * count + 2)
                        : NULL;
        if (!x)
            continue;
        double *y = memcpy(x + count + 1, series->y, count * sizeof(double));
        memcpy(x, series->x, count * sizeof(double));
        x[count] = horizon;
        y[count] = y[count - 1];
        series_set(series, series->count + 1, x, y);
    }
}

static void add_switches(Chart *chart, Figure *figure, const Game *game, const SamplePath *sample) {
    for (int r = 0; sample->switches && r < game->formulas.regimes; r++) {
        double *time = pool_doubles(&figure->pool, (size_t)sample->switches);
        int count = 0;
        for (int i = 0; time && i < sample->switches; i++)
            if (sample->change[i].regime == r)
                time[count++] = sample->change[i].time;
        char name[LABEL_SIZE];
        text_format(name, sizeof name, "to %s", game->formulas.regime_name[r]);
        if (count)
            series_set(chart_add(chart, SERIES_EVENTS, (char)('A' + r), r, name), count, time,
                       time);
    }
}

/* Bands that overlap cannot be read, so only the focus has one; but keys cannot put the focus on
 * every state of a game of formulas, so a few of those all do. */
static void add_chance(Chart *chart, Figure *figure, const Game *game, const Path *path,
                       Quantity quantity, Emphasis emphasis) {
    const Ensemble *ensemble = &path->ensemble;
    const int members = quantity_count(game, quantity), count = path->count;
    const bool state = quantity == QUANTITY_STATE;
    const bool all = members == 1 || (state && game->has_formulas && members <= MOST_BANDS);
    const int first = all ? 0 : quantity_focus(game, quantity, emphasis.focus);
    char band_name[LABEL_SIZE], sample_name[LABEL_SIZE];
    text_format(band_name, sizeof band_name, "10-90%%%s%s", all ? "" : " of ",
                all ? "" : quantity_name(game, quantity, first));
    text_format(sample_name, sizeof sample_name, "path %d", ensemble->sample.number + 1);
    text_append(chart->title, sizeof chart->title, ", median");
    for (int i = first; i < (all ? members : first + 1); i++) {
        const int at = ((state ? 0 : game->states) + i) * count;
        Series *band = chart_add(chart, SERIES_BAND, ':', i, band_name);
        series_set(band, count, path->time, ensemble->low + at);
        band->top = ensemble->high + at;
        series_set(chart_add(chart, SERIES_THIN, '*', i, sample_name), count, path->time,
                   (state ? ensemble->sample.state : ensemble->sample.control) + i * count);
    }
    add_switches(chart, figure, game, &ensemble->sample);
}

void figure_paths(Figure *figure, const Game *game, const Path *path, const Solution *baseline,
                  const char *baseline_name, Emphasis emphasis) {
    for (int quantity = QUANTITY_CONTROL; quantity >= QUANTITY_STATE; quantity--) {
        Chart *chart = figure_add_chart(figure, quantity_title(game, quantity), "t");
        chart_add_quantity(chart, game, quantity, emphasis, path->count, path->time,
                           path_values(path, quantity));
        if (path->ensemble.paths)
            add_chance(chart, figure, game, path, quantity, emphasis);
        if (!baseline)
            continue;
        Series *first = chart->series + chart->count;
        const bool many = quantity_count(&baseline->game, quantity) > MOST_EQUAL_SERIES;
        chart_add_quantity(chart, &baseline->game, quantity,
                           (Emphasis){emphasis.focus, emphasis.isolate || many, false},
                           baseline->path.count, baseline->path.time,
                           path_values(&baseline->path, quantity));
        for (Series *series = first; series < chart->series + chart->count; series++) {
            series->kind = SERIES_FAINT;
            series->glyph = many && !path->ensemble.paths ? ':' : '.';
            text_format(series->name, sizeof series->name, "%s", baseline_name);
        }
        if (path->settled)
            run_on(figure, chart->series, first, baseline->path.horizon);
        if (baseline->path.settled)
            run_on(figure, first, chart->series + chart->count, path->horizon);
    }
}

/* The mean of members first..last-1. */
static void set_mean_path(Series *series, Figure *figure, const Path *path, Quantity quantity,
                          int first, int last, double horizon) {
    double *y = pool_doubles(&figure->pool, (size_t)path->count);
    for (int i = 0; y && i < path->count; i++)
        for (int m = first; m < last; m++)
            y[i] += path_values(path, quantity)[m * path->count + i] / (last - first);
    series_set(series, path->count, path->time, y);
    if (path->settled)
        run_on(figure, series, series + 1, horizon);
}

void figure_comparison(Figure *figure, const Comparison *comparison, Emphasis emphasis) {
    const Game *game = &comparison->solution[CONCEPT_FEEDBACK]->game;
    const bool averaged = !emphasis.isolate && !game->has_formulas;
    double horizon = 0;
    for (int concept = 0; concept < CONCEPT_COUNT; concept ++)
        if (solution_converged(comparison->solution[concept]))
            horizon = fmax(horizon, comparison->solution[concept]->path.horizon);
    figure_set_title(figure, game, "solution concepts", NULL);
    figure_append_rating(figure, "at worst ", comparison->worst);
    for (int quantity = QUANTITY_CONTROL; quantity >= QUANTITY_STATE; quantity--) {
        const int member = quantity_focus(game, quantity, emphasis.focus);
        char title[LABEL_SIZE];
        text_format(title, sizeof title, "%s, %s", quantity_title(game, quantity),
                    averaged ? "mean" : quantity_name(game, quantity, member));
        if (model_has_chance(comparison->solution[CONCEPT_FEEDBACK]->model))
            text_append(title, sizeof title, averaged ? " of medians" : ", median");
        Chart *chart = figure_add_chart(figure, title, "t");
        for (int concept = 0; concept < CONCEPT_COUNT; concept ++)
            if (solution_converged(comparison->solution[concept]))
                set_mean_path(chart_add(chart, SERIES_LINE, CONCEPTS[concept].glyph, concept,
                                        CONCEPTS[concept].name),
                              figure, &comparison->solution[concept]->path, quantity,
                              averaged ? 0 : member, averaged ? game->states : member + 1, horizon);
    }
}

void target_label(const Game *game, Target target, char *out, size_t size) {
    const bool wind = target.kind == TARGET_WIND;
    if (target.kind == TARGET_SETTING) {
        const Setting *setting = &SETTINGS[target.setting];
        text_format(out, size, "%s", setting->key);
        const char *noun = NULL;
        if (target.index != ALL)
            text_append(out, size, " of %s",
                        game_setting_holders(game, target.setting, &noun)[target.index]);
    } else if (target.kind == TARGET_CONSTANT) {
        text_format(out, size, "%s", game->formulas.constant_name[target.index]);
        if (target.regime)
            text_append(out, size, " in %s", game->formulas.regime_name[target.regime - 1]);
    } else if (target.kind >= TARGET_STATE_MIN) {
        text_format(out, size, "%s of %s", target.kind == TARGET_STATE_MIN ? "min" : "max",
                    game->state_name[target.index]);
    } else if (target.index == ALL) {
        text_format(out, size, "every %s", wind ? "wind" : "border");
    } else {
        text_format(out, size, "%s %s%s%s", wind ? "wind" : "border",
                    game->state_name[target.index], wind ? " to " : "-",
                    game->state_name[target.other]);
    }
}

void figure_add_sweep(Figure *figure, const Sweep *sweep, Quantity quantity, Emphasis emphasis) {
    const Game *game = &sweep->game;
    const int count = sweep->range.count;
    static const char *const where[] = {[DESTINATION_STEADY] = " at rest",
                                        [DESTINATION_END] = " at the end",
                                        [DESTINATION_MEAN] = ", long-run mean",
                                        [DESTINATION_MEAN_AT_END] = ", mean at the end"};
    const double *values[] = {sweep->state, sweep->control, sweep->welfare};
    char title[LABEL_SIZE], label[LABEL_SIZE];
    target_label(game, sweep->range.target, label, sizeof label);
    text_format(title, sizeof title, "varying %s", label);
    figure_set_title(figure, game, title, NULL);
    figure_append_rating(figure, "at worst ", sweep->worst);
    text_format(title, sizeof title, "%s%s", quantity_title(game, quantity),
                quantity == QUANTITY_WELFARE ? "" : where[sweep->heading]);
    Chart *chart = figure_add_chart(figure, title, label);
    chart_add_quantity(chart, game, quantity, emphasis, count, sweep->value, values[quantity]);
    if (sweep->branched && quantity != QUANTITY_WELFARE)
        chart_add_branches(chart, figure, sweep, quantity,
                           quantity_focus(game, quantity, emphasis.focus));
    double *failed = sweep->failed ? pool_doubles(&figure->pool, (size_t)count) : NULL;
    const double floor = chart_range(chart, true).low;
    for (int i = 0; failed && i < count; i++)
        failed[i] = sweep_solved(sweep, i) ? NAN : floor;
    if (failed)
        series_set(chart_add(chart, SERIES_POINTS, 'X', 3, "failed"), count, sweep->value, failed);
}

void figure_map(Figure *figure, const Solution *solution, int sample, Emphasis emphasis) {
    const Game *game = &solution->game;
    const Path *path = &solution->path;
    Map *map = &figure->map;
    *map = (Map){.count = game->states,
                 .time = path->time[sample],
                 .largest = 1e-12,
                 .owner = game_has_subregions(game) ? game->owner : NULL,
                 .border = game->border,
                 .wind = game->wind,
                 .selected = emphasis.focus};
    for (int r = 0; r < game->states; r++) {
        map->name[r] = game->state_name[r];
        map->value[r] = path->state[r * path->count + sample];
        for (int i = 0; i < path->count; i++)
            map->largest = fmax(map->largest, path->state[r * path->count + i]);
    }
    for (int i = 0; map->owner && i < game->players; i++)
        text_append(figure->note, sizeof figure->note, "%s(%d) %s", i ? "  " : "Owners: ", i + 1,
                    game->player_name[i]);
    char what[64];
    text_format(what, sizeof what, "stocks at t = %s", number_fit(path->time[sample], 7).text);
    figure_set_title(figure, game, what, solution);
    Chart *chart = figure_add_chart(figure, "Stock", "t");
    chart_add_quantity(chart, game, QUANTITY_STATE, emphasis, path->count, path->time, path->state);
    chart->cursor = path->time[sample];
}
