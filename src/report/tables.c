#include "report/tables.h"

#include <math.h>
#include <string.h>

#include "analysis/destination.h"
#include "base/text.h"

typedef struct {
    const double *of[QUANTITY_COUNT]; /* NULL leaves a quantity out */
    Point margin;
    const double *sd[QUANTITY_COUNT]; /* optional, beside a mean */
} Figures;

const char WELFARE_KEY[] = "Welfare: discounted total from initial state.";
static const char FROM_START[] = "from t=0";

static double margin_of(const Point *margin, int quantity, int index) {
    const double *const of[] = {margin->state, margin->control, margin->value};
    return of[quantity][index];
}

static void add_row(Table *table, const Game *game, const Figures *now, const Figures *before,
                    int first, int last, int index, int focus) {
    /* A model of formulas has one column for states and controls together. */
    const bool merged = game->has_formulas;
    const bool compared = before && before->of[first] && !isnan(before->of[first][index]);
    for (int pass = 0; pass <= compared; pass++) {
        TableRow *row =
            table_add_row(table, "%s", pass ? " change" : quantity_name(game, first, index));
        row->selected = !pass && focus >= 0 && index == quantity_focus(game, first, focus);
        for (int q = 0; q <= last; q++) {
            if (!now->of[q] ||
                (merged && q < QUANTITY_WELFARE && q != min_int(first, QUANTITY_CONTROL)))
                continue;
            if (q < first)
                row_add(row, "");
            else if (pass)
                row_add_change(row, now->of[q][index] - before->of[q][index],
                               margin_of(&now->margin, q, index) +
                                   margin_of(&before->margin, q, index));
            else
                row_add_number(row, now->of[q][index], margin_of(&now->margin, q, index));
            if (now->sd[q])
                row_add_number(row, pass || q < first ? NAN : now->sd[q][index],
                               margin_of(&now->margin, q, index));
        }
    }
}

/* Welfare is not of the time that heads the other figures, so it says where it is counted `from`.
 * Without that, there is none. */
static void add_heading(Table *table, const Game *game, const char *when, const char *from,
                        bool spread) {
    TableRow *heading = table_add_row(table, "%s",
                                      game->has_formulas ? spread ? when : ""
                                      : from             ? ""
                                                         : when);
    row_add(heading, !game->has_formulas ? "stock" : spread ? "mean" : when);
    if (spread)
        row_add(heading, "sd");
    if (!game->has_formulas)
        row_add(heading, "emission");
    if (from && !(game->has_formulas && spread))
        row_add(heading, "welfare");
    if (!from || game->has_formulas)
        return;
    TableRow *times = table_add_row(table, "%s", "");
    times->stays = true;
    row_add(times, when);
    if (spread)
        row_add(times, "");
    row_add(times, when);
    row_add(times, from);
}

/* Where each region is a player, one row holds all three quantities. */
static void add_figures(Table *table, const Game *game, const char *when, const char *from,
                        const Figures *now, const Figures *before, int focus) {
    add_heading(table, game, when, from, now->sd[QUANTITY_STATE]);
    for (int first = 0, last = 0; first < QUANTITY_COUNT && now->of[first]; first = last + 1) {
        last = game->has_formulas ? first : max_int(first, QUANTITY_CONTROL);
        last = !game->has_formulas && !game_has_subregions(game) ? QUANTITY_WELFARE : last;
        for (int i = 0; i < quantity_count(game, first); i++)
            add_row(table, game, now, before, first, last, i, focus);
    }
}

/* Under a heading of its own, since it is no mean of the long run. */
static void add_welfare(Table *table, const Game *game, const Figures *now, const Figures *before,
                        int focus) {
    TableRow *heading = table_add_row(table, "welfare");
    heading->stays = true;
    row_add(heading, FROM_START);
    for (int i = 0; i < game->players; i++)
        add_row(table, game, now, before, QUANTITY_WELFARE, QUANTITY_WELFARE, i, focus);
}

static bool same_shape(const Game *a, const Game *b) {
    return a->states == b->states && a->controls == b->controls &&
           a->has_formulas == b->has_formulas;
}

/* Two standard errors of a normal median are its 10-90% range over the root of the count. */
static void allow_for_sampling(const Game *game, const Path *path, int sample, Point *margin) {
    const Ensemble *ensemble = &path->ensemble;
    for (int i = 0; i < game->states + game->controls; i++) {
        const int at = i * path->count + sample;
        *(i < game->states ? &margin->state[i] : &margin->control[i - game->states]) +=
            (ensemble->high[at] - ensemble->low[at]) / sqrt(ensemble->paths);
    }
}

/* The figures borrow `point`. */
static void read_sample(const Solution *solution, double time, Point *point, Figures *figures) {
    const Path *path = &solution->path;
    int sample = 0;
    while (sample + 1 < path->count && path->time[sample + 1] + path->time[sample] < 2 * time)
        sample++;
    for (int k = 0; k < solution->game.states; k++)
        point->state[k] = path->state[k * path->count + sample];
    for (int c = 0; c < solution->game.controls; c++)
        point->control[c] = path->control[c * path->count + sample];
    *figures = (Figures){.of = {point->state, point->control}};
    solution_margins(solution, &figures->margin);
    /* On the way to rest, a state gathers the errors of the controls. It starts with none. */
    const double error = sample ? fmax(solution->errors.steady_state, solution->errors.control) : 0;
    for (int k = 0; k < solution->game.states; k++)
        figures->margin.state[k] = error * fmax(solution->size.state[k], fabs(point->state[k]));
    if (path->ensemble.paths)
        allow_for_sampling(&solution->game, path, sample, &figures->margin);
}

/* Where ownership has changed, a player is compared only with one that held the same regions. The
 * figures borrow `at`. */
static void read_baseline(const Game *game, const Solution *baseline, Point *at, Figures *figures) {
    Point margin;
    solution_destination(baseline, at, &margin);
    *figures = (Figures){{at->state, at->control, at->value}, margin};
    double *welfare = at->value;
    /* An end is no match for a long run. */
    if (game_has_end(game) != game_has_end(&baseline->game))
        for (int i = 0; i < MAX_DIMS; i++)
            at->state[i] = at->control[i] = NAN;
    for (int c = 0; c < game->controls; c++) {
        const int before = baseline->game.owner[c];
        welfare[game->owner[c]] = baseline->welfare[before];
        figures->margin.value[game->owner[c]] = margin.value[before];
        for (int other = 0; other < game->controls; other++)
            if ((game->owner[other] == game->owner[c]) != (baseline->game.owner[other] == before))
                welfare[game->owner[c]] = NAN;
    }
}

static void add_shares(Table *table, const Solution *solution) {
    const Model *model = solution->model;
    for (int r = 0; model->regimes > 1 && r < model->regimes; r++)
        row_add_number(table_add_row(table, "share %s", model->regime_name[r]),
                       solution->distribution.share[r], solution_share_margin(solution, r));
}

static const char *destination_heading(const Model *model) {
    return model_has_end(model) ? "at end" : model_has_chance(model) ? "long run" : "at rest";
}

void table_solution(Table *table, const Solution *solution, int sample, const Solution *baseline,
                    int focus) {
    const Game *game = &solution->game;
    baseline = baseline && same_shape(game, &baseline->game) ? baseline : NULL;
    Figures now, before;
    Point here, there;
    if (sample >= 0) {
        const double time = solution->path.time[sample];
        char when[40];
        text_format(when, sizeof when, "t = %s", number_fit(time, 7).text);
        read_sample(solution, time, &here, &now);
        read_sample(baseline ? baseline : solution, time, &there, &before);
        add_figures(table, game, when, NULL, &now, baseline ? &before : NULL, focus);
        return;
    }
    const LongRun *run = &solution->distribution;
    now = (Figures){.of = {here.state, here.control, here.value}};
    solution_destination(solution, &here, &now.margin);
    if (run->known) {
        now.sd[QUANTITY_STATE] = run->sd;
        now.sd[QUANTITY_CONTROL] = game->has_formulas ? run->control_sd : NULL;
    }
    if (baseline)
        read_baseline(game, baseline, &there, &before);
    const bool apart = run->known && game->has_formulas;
    now.of[QUANTITY_WELFARE] = apart ? NULL : here.value;
    add_figures(table, game, destination_heading(solution->model), FROM_START, &now,
                baseline ? &before : NULL, focus);
    if (run->known)
        add_shares(table, solution);
    if (!apart)
        return;
    now.of[QUANTITY_STATE] = now.of[QUANTITY_CONTROL] = NULL;
    now.of[QUANTITY_WELFARE] = here.value;
    add_welfare(table, game, &now, baseline ? &before : NULL, focus);
}

void table_point(Table *table, const Solution *solution, const Point *point) {
    Figures figures = {.of = {point->state, point->control, point->value}};
    solution_margins(solution, &figures.margin);
    memset(figures.margin.state, 0, sizeof figures.margin.state);
    add_figures(table, &solution->game, isnan(point->control[0]) ? "failed at" : "at point",
                "from it", &figures, NULL, -1);
}

static TableRow *add_player_row(Table *table, const Game *game, int player, int focus) {
    TableRow *row = table_add_row(table, "%s", game->player_name[player]);
    row->selected = focus >= 0 && player == quantity_focus(game, QUANTITY_WELFARE, focus);
    return row;
}

static void add_small_number(TableRow *row, double value) {
    row_add(row, isnan(value) ? "-" : number_fit(number_round(value, 2), 8).text);
}

static void add_number_or(TableRow *row, double value, double margin, const char *missing) {
    if (isnan(value))
        row_add(row, missing);
    else
        row_add_number(row, value, margin);
}

void table_checks(Table *table, const Solution *solution, const Verification *verification,
                  int focus) {
    TableRow *row = table_add_row(table, "%s", "");
    row_add(row, "residual");
    row_add(row, "off grid");
    if (verification)
        row_add(row, "gain");
    if (verification && verification->sampled)
        row_add(row, "std error");
    for (int i = 0; i < solution->game.players; i++) {
        row = add_player_row(table, &solution->game, i, focus);
        add_small_number(row, solution->residual[i]);
        add_small_number(row, solution->off_grid[i]);
        if (verification)
            add_small_number(row, verification->gain[i]);
        if (verification && verification->sampled)
            add_small_number(row, verification->gain_error[i]);
    }
}

void table_add_simulated(Table *checks, const Verification *verification) {
    const Yield *simulated = &verification->simulated;
    row_add(checks->row, "simulated welfare");
    row_add(checks->row, "within");
    for (int i = 0; i + 1 < checks->rows; i++) {
        add_number_or(&checks->row[i + 1], simulated->welfare[i], simulated->error[i], "-");
        add_small_number(&checks->row[i + 1], simulated->error[i]);
    }
}

void table_comparison(Table *table, const Comparison *comparison, int focus) {
    const Game *game = &comparison->solution[CONCEPT_FEEDBACK]->game;
    TableRow *heading = table_add_row(table, "welfare"), *first = heading + 1;
    for (int i = 0; i < game->players; i++)
        add_player_row(table, game, i, focus);
    TableRow *total = table_add_row(table, "total");
    const Model *model = comparison->solution[CONCEPT_FEEDBACK]->model;
    TableRow *stock = table_add_row(table, "%s%s%s", model_has_chance(model) ? "mean " : "",
                                    game->has_formulas ? game->state_name[0] : "stock",
                                    model_has_end(model) ? " at end" : "");
    total->stays = stock->stays = true;
    for (int n = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        const int averaged = game->has_formulas ? 1 : game->states;
        double sum = 0, sum_margin = 0, mean = 0, mean_margin = 0;
        Point at, margin;
        solution_destination(solution, &at, &margin);
        row_add(heading, focus < 0 && comparison->count <= 4 ? solution_concept(solution)->name
                                                             : solution_concept(solution)->heading);
        for (int i = 0; i < game->players; i++) {
            add_number_or(first + i, solution->welfare[i], margin.value[i], "-");
            sum += solution->welfare[i];
            sum_margin += margin.value[i];
        }
        for (int k = 0; k < averaged; k++) {
            mean += at.state[k] / averaged;
            mean_margin += margin.state[k] / averaged;
        }
        add_number_or(total, sum, sum_margin, solution_converged(solution) ? "-" : "failed");
        add_number_or(stock, mean, mean_margin, "-");
    }
}

/* Both paths follow the same rules, so most of their error cancels. What is left grows with the
 * departure. */
double departure_margin(const DepartureResult *result, int player) {
    const Departure departure = result->departure;
    Point margin;
    solution_margins(result->solution, &margin);
    return result->sampling_margin[player] +
           result->solution->error * fabs(result->change[player]) +
           (fabs(departure.shift) + fabs(departure.factor - 1)) * margin.value[player];
}

void table_departure(Table *table, const DepartureResult *result, int focus) {
    const Solution *solution = result->solution;
    Point margin;
    solution_margins(solution, &margin);
    TableRow *row = table_add_row(table, "welfare");
    row_add(row, "before");
    row_add(row, "after");
    row_add(row, "change");
    for (int i = 0; i < solution->game.players; i++) {
        row = add_player_row(table, &solution->game, i, focus);
        row_add_number(row, solution->welfare[i], margin.value[i]);
        row_add_number(row, result->welfare[i], margin.value[i] + result->sampling_margin[i]);
        row_add_change(row, result->change[i], departure_margin(result, i));
    }
}

static NumberText error_in_brief(Rating rating) {
    NumberText out;
    if (isnan(rating.error))
        text_format(out.text, sizeof out.text, "-");
    else if (rating.trust == TRUST_ROUGH)
        text_format(out.text, sizeof out.text, "%s%%",
                    number_fit(number_round_up(100 * rating.error), 8).text);
    else
        text_format(out.text, sizeof out.text, "%s",
                    rating.trust == TRUST_NONE ? "over 10%" : trust_name(rating.trust));
    return out;
}

void table_sweep(Table *table, const Sweep *sweep, int focus, int rows) {
    const Game *game = &sweep->game;
    const int count = sweep->range.count;
    const double *values[] = {sweep->state, sweep->control, sweep->welfare};
    const double *margins[] = {sweep->state_margin, sweep->control_margin, sweep->welfare_margin};
    const bool doubtful = sweep->failed < sweep->done && sweep->worst.trust < TRUST_GOOD;
    char label[LABEL_SIZE];
    target_label(game, sweep->range.target, label, sizeof label);
    TableRow *row = table_add_row(table, "%s", label);
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        static const char *const nouns[] = {"stock", "emission", "welfare"};
        const bool named = game->has_formulas && q != QUANTITY_WELFARE;
        row_add(row, named ? quantity_name(game, q, quantity_focus(game, q, focus)) : nouns[q]);
    }
    if (doubtful)
        row_add(row, "error");
    rows = min_int(rows, count);
    for (int r = 0; r < rows; r++) {
        const int index = rows > 1 ? r * (count - 1) / (rows - 1) : 0;
        row = table_add_row(table, "%s", number_fit(sweep->value[index], 8).text);
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            const int at = quantity_focus(game, q, focus) * count + index;
            add_number_or(row, values[q][at], margins[q][at],
                          sweep_solved(sweep, index) ? "-" : "failed");
        }
        if (doubtful)
            row_add(row, error_in_brief(sweep->rating[index]).text);
    }
}
