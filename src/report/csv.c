#include "report/csv.h"

#include <math.h>
#include <string.h>

#include "analysis/destination.h"
#include "base/text.h"
#include "report/rests.h"

void csv_text(FILE *out, const char *text) {
    char clean[MESSAGE_SIZE];
    text_sanitise(clean, sizeof clean, text);
    const char first = clean[strspn(clean, " ")];
    const bool quoted = strpbrk(clean, ",;\"") != NULL;
    fputs(quoted ? "\"" : "", out);
    fputs(first && strchr("=+-@", first) ? "'" : "", out);
    for (const char *at = clean; *at; at++)
        fprintf(out, "%s%c", *at == '"' ? "\"" : "", *at);
    fputs(quoted ? "\"" : "", out);
}

void csv_number(FILE *out, double value) {
    if (isfinite(value))
        fputs(number_exact(value).text, out);
}

static void put_headings(FILE *out, const Game *game, const char *lead, Quantity last) {
    static const char *const prefixes[2][QUANTITY_COUNT] = {{"stock ", "emission ", "welfare "},
                                                            {"", "", "welfare "}};
    for (int quantity = 0; quantity <= (int)last; quantity++) {
        for (int i = 0; i < quantity_count(game, quantity); i++) {
            char heading[LABEL_SIZE];
            text_format(heading, sizeof heading, "%s%s%s", lead,
                        prefixes[game->has_formulas][quantity], quantity_name(game, quantity, i));
            fputc(',', out);
            csv_text(out, heading);
        }
    }
}

static void put_numbers(FILE *out, const double *values, int count, int stride) {
    for (int i = 0; i < count; i++) {
        fputc(',', out);
        csv_number(out, values[(size_t)i * (size_t)stride]);
    }
}

static void put_chance_headings(FILE *out, const Game *game) {
    static const char *const leads[] = {"p10 ", "p90 ", "sample "};
    for (int i = 0; i < COUNT_OF(leads); i++)
        put_headings(out, game, leads[i], QUANTITY_CONTROL);
    if (game->formulas.regimes < 2)
        return;
    fputs(",sample regime", out);
    for (int r = 0; r < game->formulas.regimes; r++) {
        char heading[LABEL_SIZE];
        text_format(heading, sizeof heading, "share %s", game->formulas.regime_name[r]);
        fputc(',', out);
        csv_text(out, heading);
    }
}

static void put_chance(FILE *out, const Game *game, const Path *path, int i) {
    const Ensemble *ensemble = &path->ensemble;
    put_numbers(out, ensemble->low + i, game->states + game->controls, path->count);
    put_numbers(out, ensemble->high + i, game->states + game->controls, path->count);
    put_numbers(out, ensemble->sample.state + i, game->states, path->count);
    put_numbers(out, ensemble->sample.control + i, game->controls, path->count);
    if (game->formulas.regimes < 2)
        return;
    fputc(',', out);
    csv_text(out, game->formulas.regime_name[ensemble->sample.regime[i]]);
    put_numbers(out, ensemble->share + i, game->formulas.regimes, path->count);
}

void csv_path(FILE *out, const Game *game, const Path *path) {
    fputc('t', out);
    put_headings(out, game, "", QUANTITY_CONTROL);
    if (path->ensemble.paths)
        put_chance_headings(out, game);
    fputc('\n', out);
    for (int i = 0; i < path->count; i++) {
        csv_number(out, number_round(path->time[i], 14));
        put_numbers(out, path->state + i, game->states, path->count);
        put_numbers(out, path->control + i, game->controls, path->count);
        if (path->ensemble.paths)
            put_chance(out, game, path, i);
        fputc('\n', out);
    }
}

static const char RATING_HEADINGS[] =
    ",status,accuracy,trust,estimated_error,steady_state_error,control_error,welfare_error";

static void put_rating(FILE *out, const char *status, Rating rating) {
    const double errors[] = {rating.error, rating.errors.steady_state, rating.errors.control,
                             rating.errors.welfare};
    fprintf(out, ",%s,%s,%s", status,
            isnan(rating.error) ? "" : digits_in_words(error_digits(rating.error)).text,
            trust_name(rating.trust));
    put_numbers(out, errors, COUNT_OF(errors), 1);
}

void csv_frontier(FILE *out, const Game *game, const Frontier *frontier) {
    for (int column = 0; column < 3; column++) {
        char heading[LABEL_SIZE];
        text_format(heading, sizeof heading, "%s %s", column ? "welfare" : "weight",
                    game->player_name[column == 2]);
        fputs(column ? "," : "", out);
        csv_text(out, heading);
    }
    for (int n = 0; n < frontier->count; n++) {
        fprintf(out, "\n%s", number_exact(frontier->weight[n]).text);
        put_numbers(out, (double[]){frontier->welfare[0][n], frontier->welfare[1][n]}, 2, 1);
    }
    fputc('\n', out);
}

void csv_comparison(FILE *out, const Comparison *comparison) {
    const Game *game = &comparison->solution[CONCEPT_FEEDBACK]->game;
    fputs("concept", out);
    put_headings(out, game, "", QUANTITY_WELFARE);
    fprintf(out, "%s\n", RATING_HEADINGS);
    for (int n = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        fputs(solution_concept(solution)->name, out);
        Point at, margin;
        solution_destination(solution, &at, &margin);
        put_numbers(out, at.state, game->states, 1);
        put_numbers(out, at.control, game->controls, 1);
        put_numbers(out, solution->welfare, game->players, 1);
        put_rating(out, outcome_name(solution->attempt.outcome), rating_of(solution));
        fputc('\n', out);
    }
}

static void put_branch_headings(FILE *out, const Sweep *sweep) {
    for (int kind = 0; kind < BRANCH_KINDS; kind++) {
        for (int n = 1; n <= sweep->most_branches[kind]; n++) {
            char lead[32];
            text_format(lead, sizeof lead, "%s %d ", branch_name(kind), n);
            put_headings(out, &sweep->game, lead,
                         kind == BRANCH_THRESHOLD ? QUANTITY_STATE : QUANTITY_CONTROL);
        }
    }
}

/* Each kind fills its columns from the left, and leaves the rest empty. */
static void put_branches(FILE *out, const Sweep *sweep, const Branches *branches) {
    for (int kind = 0; kind < BRANCH_KINDS; kind++) {
        const int states = sweep->game.states;
        const int controls = kind == BRANCH_THRESHOLD ? 0 : sweep->game.controls;
        int missing = sweep->most_branches[kind];
        for (int b = 0; b < branches->count; b++) {
            const Branch *branch = &branches->branch[b];
            if ((int)branch->kind != kind)
                continue;
            put_numbers(out, branch->state, states, 1);
            put_numbers(out, branch->control, controls, 1);
            missing--;
        }
        put_numbers(out, (double[]){NAN}, missing * (states + controls), 0);
    }
}

void csv_sweep(FILE *out, const Sweep *sweep) {
    const Game *game = &sweep->game;
    const int count = sweep->range.count;
    char key[KEY_SIZE];
    target_key(game, sweep->range.target, key);
    csv_text(out, key);
    put_headings(out, game, "", QUANTITY_WELFARE);
    fputs(RATING_HEADINGS, out);
    if (sweep->branched)
        put_branch_headings(out, sweep);
    fputc('\n', out);
    for (int i = 0; i < sweep->done; i++) {
        csv_number(out, sweep->value[i]);
        put_numbers(out, sweep->state + i, game->states, count);
        put_numbers(out, sweep->control + i, game->controls, count);
        put_numbers(out, sweep->welfare + i, game->players, count);
        put_rating(out, sweep->status[i], sweep->rating[i]);
        if (sweep->branched)
            put_branches(out, sweep, &sweep->branches[i]);
        fputc('\n', out);
    }
}

static void put_point(FILE *out, const Chart *chart, const char *series, double x, double y,
                      double value) {
    csv_text(out, chart->title);
    fputc(',', out);
    csv_text(out, series);
    put_numbers(out, (double[]){x, y, value}, 3, 1);
    fputc('\n', out);
}

void csv_figure(FILE *out, const Figure *figure) {
    fputs("chart,series,x,y,value\n", out);
    for (const Chart *chart = figure->panel; chart < figure->panel + figure->panels; chart++) {
        const HeatMap *heat = &chart->heat;
        for (int row = 0; row < heat->rows; row++)
            for (int column = 0; column < heat->columns; column++)
                put_point(out, chart, "map",
                          chart->x.low +
                              (chart->x.high - chart->x.low) * column / (heat->columns - 1),
                          chart->y.low + (chart->y.high - chart->y.low) * row / (heat->rows - 1),
                          heat->value[row * heat->columns + column]);
        for (const Series *series = chart->series; series < chart->series + chart->count; series++)
            for (int i = 0; series->kind != SERIES_ARROWS && i < series->count; i++)
                put_point(out, chart, series->name, series->x[i], series->y[i], NAN);
    }
}
