#include "analysis/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/destination.h"
#include "base/text.h"

double sweep_value(const SweepRange *range, int index) {
    if (index == 0 || index == range->count - 1)
        return index ? range->to : range->from;
    const double value = range->from + (range->to - range->from) * index / (range->count - 1);
    if (range->target.kind == TARGET_SETTING && SETTINGS[range->target.setting].whole)
        return round(value);
    return fabs(value) < 1e-14 * fabs(range->to - range->from) ? 0 : number_round(value, 14);
}

/* A range is a mistake, rather than a study with failures, if neither end can be set. */
static bool check_ends(const Game *game, const SweepRange *range, Error *error) {
    Game *trial = game_clone(game);
    const bool valid = trial ? target_set(trial, range->target, range->from, error) ||
                                   target_set(trial, range->target, range->to, error)
                             : fail_memory(error);
    free(trial);
    return valid;
}

bool sweep_values_parse(const Game *game, const char *text, SweepRange *range, Error *error) {
    double numbers[3];
    for (int i = 0; i < 3; i++) {
        const size_t length = strcspn(text, ":");
        char part[64];
        if ((text[length] == ':') != (i < 2))
            return FAIL_INPUT(error, "the range needs FROM:TO:COUNT, as in 0.5:2:20");
        text_format(part, sizeof part, "%.*s", (int)length, text);
        if (!number_parse(part, &numbers[i], error))
            return false;
        text += length + (i < 2);
    }
    if (numbers[2] < 1 || numbers[2] > MAX_SWEEP_VALUES || numbers[2] != floor(numbers[2]))
        return FAIL_INPUT(error, "the count cannot be %s; give a whole number from 1 to %d",
                          number_fit(numbers[2], 9).text, MAX_SWEEP_VALUES);
    *range = (SweepRange){range->target, numbers[0], numbers[1], (int)numbers[2]};
    return check_ends(game, range, error);
}

bool sweep_range_parse(const Game *game, const char *text, SweepRange *range, Error *error) {
    const char *equals = strchr(text, '=');
    char key[KEY_SIZE];
    if (!equals)
        return FAIL_INPUT(error, "needs KEY=FROM:TO:COUNT, as in parameters.decay=0.2:1:20");
    text_format(key, sizeof key, "%.*s", (int)(equals - text), text);
    return target_parse(game, key, &range->target, error) &&
           sweep_values_parse(game, equals + 1, range, error);
}

static void widen(double range[2], double value, bool first) {
    range[0] = first ? value : fmin(range[0], value);
    range[1] = first ? value : fmax(range[1], value);
}

static void keep_shared_warnings(Sweep *sweep, const Solution *solution, bool first) {
    if (first) {
        memcpy(sweep->warning, solution->warning, sizeof sweep->warning);
        sweep->warnings = solution->warnings;
    }
    int kept = 0;
    for (int i = 0; i < sweep->warnings; i++)
        if (solution_gives_warning(solution, sweep->warning[i]))
            memmove(sweep->warning[kept++], sweep->warning[i], MESSAGE_SIZE);
    sweep->warnings = kept;
}

static void take_into_summary(Sweep *sweep, const Solution *solution) {
    const bool first = sweep->done == sweep->failed;
    if (first || solution->error > sweep->worst.error)
        text_format(sweep->advice, sizeof sweep->advice, "%s", solution->advice);
    sweep->worst = rating_worse(sweep->worst, rating_of(solution));
    if (sweep->heading >= DESTINATION_MEAN) /* a point without chance cannot speak for the means */
        sweep->worst.errors.steady_state = NAN;
    sweep->short_of_demand += !solution_meets_demand(solution);
    for (int i = 0; i < solution->model->players; i++)
        widen(sweep->discount, solution->model->discounts[i], first && i == 0);
    widen(sweep->step, solution->plan.step, first);
    keep_shared_warnings(sweep, solution, first);
}

static double *kept_copy(Sweep *sweep, const double *values, int count) {
    double *copy = pool_doubles(&sweep->pool, (size_t)count);
    return copy ? memcpy(copy, values, (size_t)count * sizeof(double)) : NULL;
}

static void record_branches(Sweep *sweep, int index, const Rests *rests) {
    const int count = rests->count + rests->thresholds;
    Branch *branch = pool_take(&sweep->pool, (size_t)count, sizeof(Branch));
    int tally[BRANCH_KINDS] = {0};
    if (!branch)
        return;
    sweep->branches[index] = (Branches){count, branch};
    sweep->branched |= rests_are_several(rests);
    for (const Rest *rest = rests->rest; rest < rests->rest + rests->count; rest++)
        *branch++ = (Branch){rest->stable ? BRANCH_STABLE : BRANCH_UNSTABLE, rest->reached,
                             .state = kept_copy(sweep, rest->state, sweep->game.states),
                             .control = kept_copy(sweep, rest->control, sweep->game.controls)};
    for (int i = 0; i < rests->thresholds; i++)
        *branch++ = (Branch){BRANCH_THRESHOLD, .jumps = rests->threshold[i].jumps,
                             .state = kept_copy(sweep, &rests->threshold[i].state, 1)};
    for (int b = 0; b < count; b++) {
        const BranchKind kind = sweep->branches[index].branch[b].kind;
        sweep->most_branches[kind] = max_int(sweep->most_branches[kind], ++tally[kind]);
    }
}

static Destination destination_of(const Game *game) {
    if (game_has_chance(game))
        return game_has_end(game) ? DESTINATION_MEAN_AT_END : DESTINATION_MEAN;
    return game_has_end(game) ? DESTINATION_END : DESTINATION_STEADY;
}

static void record(Sweep *sweep, int index, const Solution *solution, const char *message) {
    const Game *game = &sweep->game;
    const int count = sweep->range.count;
    const bool solved = solution_converged(solution);
    Point where = {0}, margin = {0};
    sweep->destination[index] = destination_of(solution ? &solution->game : game);
    if (solved) {
        solution_destination(solution, &where, &margin);
        if (sweep->done == sweep->failed || sweep->destination[index] > sweep->heading)
            sweep->heading = sweep->destination[index];
        take_into_summary(sweep, solution);
    }
    if (solved && game->states <= MAX_SEARCHED_STATES)
        record_branches(sweep, index, &solution->rests);
    for (int k = 0; k < game->states; k++) {
        sweep->state[k * count + index] = solved ? where.state[k] : NAN;
        sweep->state_margin[k * count + index] = margin.state[k];
    }
    for (int c = 0; c < game->controls; c++) {
        sweep->control[c * count + index] = solved ? where.control[c] : NAN;
        sweep->control_margin[c * count + index] = margin.control[c];
    }
    for (int i = 0; i < game->players; i++) {
        sweep->welfare[i * count + index] = solved ? solution->welfare[i] : NAN;
        sweep->welfare_margin[i * count + index] = margin.value[i];
    }
    sweep->rating[index] = rating_of(solution);
    sweep->status[index] = solution ? outcome_name(solution->attempt.outcome) : "bad-input";
    if (!solved && sweep->failed++ == 0)
        text_format(sweep->first_failure, sizeof sweep->first_failure, "at %s: %s",
                    number_fit(sweep->value[index], 9).text, message);
    sweep->done++;
}

static bool run_points(Sweep *sweep, Game *game, Request request, const Monitor *monitor,
                       SweepObserver *observe, void *context, Error *error) {
    const Monitor silent = monitor_silent(monitor);
    const int count = sweep->range.count;
    Solution *warm = NULL;
    bool sound = true;
    request.skip_path = request.quick = true;
    for (int index = 0; sound && index < count && !monitor_cancelled(monitor); index++) {
        monitor_report(monitor, (Progress){.activity = "sweeping", .done = index, .total = count});
        *game = sweep->game;
        sweep->value[index] = sweep_value(&sweep->range, index);
        request.warm = warm;
        Solution *solution = target_set(game, sweep->range.target, sweep->value[index], error)
                                 ? solve_game(game, &request, &silent, error)
                                 : NULL;
        const char *message = solution ? solution->attempt.message : error->message;
        record(sweep, index, solution, message);
        sound =
            (solution || error->kind == ERROR_INPUT) &&
            (!sweep->pool.failed || fail_memory(error)) &&
            (!observe || observe(context, sweep, index, solution, message) || fail_memory(error));
        solution_release(warm);
        warm = solution;
    }
    solution_release(warm);
    return sound;
}

Sweep *sweep_run(const Game *game, const SweepRange *range, const Request *request,
                 const Monitor *monitor, SweepObserver *observe, void *context, Error *error) {
    const size_t count = (size_t)range->count;
    Sweep *sweep = calloc(1, sizeof *sweep);
    if (!sweep) {
        fail_memory(error);
        return NULL;
    }
    sweep->range = *range;
    sweep->game = *game;
    sweep->worst = UNRATED;
    sweep->heading = destination_of(game);
    sweep->value = pool_doubles(&sweep->pool, count);
    sweep->state = pool_doubles(&sweep->pool, count * (size_t)game->states);
    sweep->control = pool_doubles(&sweep->pool, count * (size_t)game->controls);
    sweep->welfare = pool_doubles(&sweep->pool, count * (size_t)game->players);
    sweep->state_margin = pool_doubles(&sweep->pool, count * (size_t)game->states);
    sweep->control_margin = pool_doubles(&sweep->pool, count * (size_t)game->controls);
    sweep->welfare_margin = pool_doubles(&sweep->pool, count * (size_t)game->players);
    sweep->rating = pool_take(&sweep->pool, count, sizeof(Rating));
    sweep->destination = pool_take(&sweep->pool, count, sizeof(Destination));
    sweep->status = pool_take(&sweep->pool, count, sizeof(char *));
    sweep->branches = pool_take(&sweep->pool, count, sizeof(Branches));
    Game *varied = pool_take(&sweep->pool, 1, sizeof(Game));
    if (sweep->pool.failed ? fail_memory(error)
                           : run_points(sweep, varied, *request, monitor, observe, context, error))
        return sweep;
    sweep_destroy(sweep);
    return NULL;
}

void sweep_destroy(Sweep *sweep) {
    if (sweep)
        pool_finish(&sweep->pool);
    free(sweep);
}
