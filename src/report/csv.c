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

static void put_heading(FILE *out, const char *lead, const char *name) {
    char heading[LABEL_SIZE];
    text_format(heading, sizeof heading, "%s%s", lead, name);
    fputc(',', out);
    csv_text(out, heading);
}

static void put_player_headings(FILE *out, const Game *game, const char *lead) {
    for (int i = 0; i < game->players; i++)
        put_heading(out, lead, game->player_name[i]);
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
    for (int r = 0; r < game->formulas.regimes; r++)
        put_heading(out, "share ", game->formulas.regime_name[r]);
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

static void put_path_headings(FILE *out, const Game *game, const Path *path) {
    fputc('t', out);
    put_headings(out, game, "", QUANTITY_CONTROL);
    if (path->ensemble.paths)
        put_chance_headings(out, game);
    fputc('\n', out);
}

/* `concept`, if given, begins each row. */
static void put_path(FILE *out, const Game *game, const Path *path, const char *concept) {
    for (int i = 0; i < path->count; i++) {
        if (concept)
            fprintf(out, "%s,", concept);
        csv_number(out, number_round(path->time[i], 14));
        put_numbers(out, path->state + i, game->states, path->count);
        put_numbers(out, path->control + i, game->controls, path->count);
        if (path->ensemble.paths)
            put_chance(out, game, path, i);
        fputc('\n', out);
    }
}

void csv_path(FILE *out, const Game *game, const Path *path) {
    put_path_headings(out, game, path);
    put_path(out, game, path, NULL);
}

void csv_compared_paths(FILE *out, const Comparison *comparison) {
    for (int n = 0, written = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        if (!solution_converged(solution))
            continue;
        if (!written++) {
            fputs("concept,", out);
            put_path_headings(out, &solution->game, &solution->path);
        }
        put_path(out, &solution->game, &solution->path, solution_concept(solution)->name);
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

static void put_outcome_headings(FILE *out, const Game *game) {
    fputs("concept", out);
    put_headings(out, game, "", QUANTITY_WELFARE);
    fputs(RATING_HEADINGS, out);
}

static void put_outcome(FILE *out, const Solution *solution) {
    const Game *game = &solution->game;
    Point at, margin;
    solution_destination(solution, &at, &margin);
    fputs(solution_concept(solution)->name, out);
    put_numbers(out, at.state, game->states, 1);
    put_numbers(out, at.control, game->controls, 1);
    put_numbers(out, solution->welfare, game->players, 1);
    put_rating(out, outcome_name(solution->attempt.outcome), rating_of(solution));
}

void csv_comparison(FILE *out, const Comparison *comparison) {
    put_outcome_headings(out, &comparison->solution[CONCEPT_FEEDBACK]->game);
    fputc('\n', out);
    for (int n = 0; n < comparison->count; n++) {
        put_outcome(out, comparison->listed[n]);
        fputc('\n', out);
    }
}

/* Each group is there whenever the game calls for it, so that like games give like columns. */
void csv_summary(FILE *out, const Solution *solution, const Verification *verification) {
    static const char *const places[2][2] = {{"at rest", "long-run mean"},
                                             {"at the end", "mean at the end"}};
    const Game *game = &solution->game;
    const LongRun *run = &solution->distribution;
    const bool chance = model_has_chance(solution->model);
    const int regimes = game->formulas.regimes > 1 ? game->formulas.regimes : 0;
    put_outcome_headings(out, game);
    fputs(",where", out);
    if (chance)
        put_headings(out, game, "sd ", QUANTITY_CONTROL);
    for (int r = 0; r < regimes; r++)
        put_heading(out, "share ", game->formulas.regime_name[r]);
    if (verification) {
        put_player_headings(out, game, "gain ");
        put_player_headings(out, game, "gain error ");
        fputs(",verified", out);
    }
    fputc('\n', out);
    put_outcome(out, solution);
    fprintf(out, ",%s", places[model_has_end(solution->model)][chance]);
    if (run->known) {
        put_numbers(out, run->sd, game->states, 1);
        put_numbers(out, run->control_sd, game->controls, 1);
        put_numbers(out, run->share, regimes, 1);
    } else if (chance) {
        put_numbers(out, (double[]){NAN}, game->states + game->controls + regimes, 0);
    }
    if (verification) {
        put_numbers(out, verification->gain, game->players, 1);
        put_numbers(out, verification->gain_error, game->players, 1);
        fputs(verification->passed ? ",true" : ",false", out);
    }
    fputc('\n', out);
}

static void put_rule(FILE *out, const Solution *solution, const Point *point) {
    const Game *game = &solution->game;
    const bool failed = isnan(point->control[0]);
    fputs(solution_concept(solution)->name, out);
    put_numbers(out, &solution->point_time, game_has_end(game), 1);
    if (game->formulas.regimes > 1)
        put_heading(out, "", game->formulas.regime_name[solution->point_regime]);
    put_numbers(out, point->state, game->states, 1);
    put_numbers(out, point->control, game->controls, 1);
    put_numbers(out, point->value, game->players, 1);
    fprintf(out, ",%s,", trust_name(failed ? TRUST_NONE : solution->trust));
    csv_number(out, failed ? NAN : solution->error);
    fputc('\n', out);
}

void csv_rules(FILE *out, const Solution *const *solutions, int count) {
    const Game *game = &solutions[0]->game;
    fprintf(out, "concept%s%s", game_has_end(game) ? ",t" : "",
            game->formulas.regimes > 1 ? ",regime" : "");
    put_headings(out, game, "", QUANTITY_CONTROL);
    put_player_headings(out, game, "value ");
    fputs(",trust,estimated_error\n", out);
    for (int n = 0; n < count; n++)
        for (int i = 0; solution_converged(solutions[n]) && i < solutions[n]->point_count; i++)
            put_rule(out, solutions[n], &solutions[n]->points[i]);
}

static void put_cell(FILE *out, const char *text) {
    double value = 0;
    Error ignored;
    if (number_parse(text, &value, &ignored))
        fputs(text + (*text == '+'), out);
    else if (strcmp(text, "-") != 0)
        csv_text(out, text);
}

void csv_table(FILE *out, const Table *table) {
    const char *above = "";
    int columns = 0;
    for (int r = 0; r < table->rows; r++)
        columns = max_int(columns, table->row[r].cells);
    for (const TableRow *row = table->row; row < table->row + table->rows; row++) {
        /* An indented row belongs to the one above, which sorting would part it from. */
        const size_t indent = strspn(row->label, " ");
        char label[2 * TABLE_LABEL_SIZE];
        text_format(label, sizeof label, "%s%s%s", row->label + indent, indent ? " " : "",
                    indent ? above : "");
        above = indent ? above : row->label;
        put_cell(out, label);
        for (int c = 0; c < columns; c++) {
            fputc(',', out);
            put_cell(out, c < row->cells ? row->cell[c] : "");
        }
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
