#include "analysis/sweep.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/destination.h"
#include "base/parallel.h"
#include "base/text.h"

static void widen(double range[2], double value, bool first) {
    range[0] = first ? value : fmin(range[0], value);
    range[1] = first ? value : fmax(range[1], value);
}

static bool has_warning(const Sweep *sweep, const char *warning) {
    for (int i = 0; i < sweep->warnings; i++)
        if (strcmp(sweep->warning[i], warning) == 0)
            return true;
    return false;
}

/* In the order of the earliest point. */
static void keep_shared_warnings(Sweep *sweep, int index, const Solution *solution, bool first) {
    const bool leads = first || index < sweep->warnings_at;
    char shared[MAX_WARNINGS][MESSAGE_SIZE];
    int kept = 0;
    for (int i = 0; i < (leads ? solution->warnings : sweep->warnings); i++) {
        const char *warning = leads ? solution->warning[i] : sweep->warning[i];
        if ((first || has_warning(sweep, warning)) && solution_gives_warning(solution, warning))
            memcpy(shared[kept++], warning, MESSAGE_SIZE);
    }
    memcpy(sweep->warning, shared, (size_t)kept * MESSAGE_SIZE);
    sweep->warnings = kept;
    if (leads)
        sweep->warnings_at = index;
}

/* The summary is the same in whatever order the points arrive. */
static void take_into_summary(Sweep *sweep, int index, const Solution *solution) {
    const bool first = sweep->done == sweep->failed;
    if (first || solution->error > sweep->worst.error ||
        (solution->error == sweep->worst.error && index < sweep->advice_at)) {
        text_format(sweep->advice, sizeof sweep->advice, "%s", solution->advice);
        sweep->advice_at = index;
    }
    sweep->worst = rating_worse(sweep->worst, rating_of(solution));
    if (sweep->heading >= DESTINATION_MEAN) /* a point without chance cannot speak for the means */
        sweep->worst.errors.steady_state = NAN;
    sweep->short_of_demand += !solution_meets_demand(solution);
    for (int i = 0; i < solution->model->players; i++)
        widen(sweep->discount, solution->model->discounts[i], first && i == 0);
    widen(sweep->step, solution->plan.step, first);
    keep_shared_warnings(sweep, index, solution, first);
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

static void record_failure(Sweep *sweep, int index, const char *message) {
    if (sweep->failed++ && index > sweep->failure_at)
        return;
    sweep->failure_at = index;
    text_format(sweep->first_failure, sizeof sweep->first_failure, "at %s%s%s: %s",
                number_fit(sweep->value[index], 9).text, sweep_is_pair(sweep) ? " and " : "",
                sweep_is_pair(sweep) ? number_fit(sweep->value_2[index], 9).text : "", message);
}

static void record(Sweep *sweep, int index, const Solution *solution, const char *message) {
    const Game *game = &sweep->game;
    const int count = sweep->count;
    const bool solved = solution && solution_converged(solution);
    Point where = {0}, margin = {0};
    sweep->destination[index] = destination_of(solution ? &solution->game : game);
    if (solved) {
        solution_destination(solution, &where, &margin);
        if (sweep->done == sweep->failed || sweep->destination[index] > sweep->heading)
            sweep->heading = sweep->destination[index];
        take_into_summary(sweep, index, solution);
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
    if (!solved)
        record_failure(sweep, index, message);
    sweep->arrived[index] = true;
    sweep->done++;
}

/* The ends of an axis, and every stride-th value. */
static bool on_lattice(int index, int count, int stride) {
    return index % stride == 0 || index == count - 1;
}

static int columns_of(const Sweep *sweep) {
    return max_int(sweep->range_2.count, 1);
}

enum { COARSEST_STRIDE = 1 << 17 };
_Static_assert((int)COARSEST_STRIDE >= (int)MAX_SWEEP_VALUES, "the corners come first");

static void order_coarse_first(const Sweep *sweep, int *order) {
    const int rows = sweep->range.count, columns = columns_of(sweep);
    for (int stride = COARSEST_STRIDE; stride; stride /= 2) {
        for (int index = 0; index < sweep->count; index++) {
            const int i = index / columns, j = index % columns;
            const bool taken = stride < COARSEST_STRIDE && on_lattice(i, rows, 2 * stride) &&
                               on_lattice(j, columns, 2 * stride);
            if (!taken && on_lattice(i, rows, stride) && on_lattice(j, columns, stride))
                *order++ = index;
        }
    }
}

static int nearest_on_lattice(int index, int count, int stride) {
    const int below = index / stride * stride, above = min_int(below + stride, count - 1);
    return index - below <= above - index ? below : above;
}

int sweep_stand_in(const Sweep *sweep, int index) {
    const int rows = sweep->range.count, columns = columns_of(sweep);
    for (int stride = 1; stride <= COARSEST_STRIDE; stride *= 2) {
        const int near = nearest_on_lattice(index / columns, rows, stride) * columns +
                         nearest_on_lattice(index % columns, columns, stride);
        if (sweep->arrived[near])
            return near;
    }
    return 0;
}

static bool set_both(Game *game, const Sweep *sweep, int index, int first, Error *error) {
    const Target target[] = {sweep->range.target, sweep->range_2.target};
    const double value[] = {sweep->value[index], sweep->value_2[index]};
    *game = sweep->game;
    return target_set(game, target[first], value[first], error) &&
           (!sweep_is_pair(sweep) || target_set(game, target[!first], value[!first], error));
}

/* A number for all regions is set before one region's, which it would overwrite. Two that limit
 * each other, such as the ends of a box, may be valid in one order only. */
static bool set_point(Game *game, const Sweep *sweep, int index, Error *error) {
    const bool pair = sweep_is_pair(sweep), all = sweep->range.target.index == ALL,
               all_2 = pair && sweep->range_2.target.index == ALL;
    return set_both(game, sweep, index, all_2 && !all, error) ||
           (pair && all == all_2 && set_both(game, sweep, index, 1, error));
}

typedef struct {
    Sweep *sweep;
    Request request;
    const Monitor *monitor;
    SweepObserver *observe;
    void *context;
    int *order;
    atomic_int next; /* in `order` */
    atomic_bool starved;
    pthread_mutex_t lock; /* guards the sweep, the observer, the monitor's report and the rest */
    double bytes;         /* the most that a solve has planned for */
    Error error;          /* why it starved */
} Run;

static void take_in(Run *run, int index, const Solution *solution, const Error *error) {
    Sweep *sweep = run->sweep;
    const char *message = solution ? solution->attempt.message : error->message;
    if (!solution && error->kind != ERROR_INPUT) {
        run->error = *error;
        run->starved = true;
        return;
    }
    record(sweep, index, solution, message);
    run->bytes = fmax(run->bytes, solution ? solution->plan.bytes : 0);
    if (sweep->pool.failed ||
        (run->observe && !run->observe(run->context, sweep, index, solution, message))) {
        fail_memory(&run->error);
        run->starved = true;
    }
    monitor_report(run->monitor,
                   (Progress){.activity = "sweeping", .done = sweep->done, .total = sweep->count});
}

/* The point is the next in order, whichever task this is. */
static void solve_next(void *context, int task, int thread) {
    Run *run = context;
    (void)task, (void)thread;
    if (run->starved || monitor_cancelled(run->monitor))
        return;
    const int index = run->order[run->next++];
    const Monitor silent = monitor_silent(run->monitor);
    Error error = {0};
    Game *game = malloc(sizeof *game);
    Solution *solution = (game ? set_point(game, run->sweep, index, &error) : fail_memory(&error))
                             ? solve_game(game, &run->request, &silent, &error)
                             : NULL;
    pthread_mutex_lock(&run->lock);
    if (!run->starved && !monitor_cancelled(run->monitor))
        take_in(run, index, solution, &error);
    pthread_mutex_unlock(&run->lock);
    solution_release(solution);
    free(game);
}

/* The far corner may be planned on a much finer grid than the first point. */
static double bytes_at_end(const Sweep *sweep) {
    Game *game = malloc(sizeof *game);
    Plan plan;
    Error ignored;
    const bool planned = game && set_point(game, sweep, sweep->count - 1, &ignored) &&
                         plan_make(game, &plan, &ignored);
    free(game);
    return planned ? plan.bytes : 0;
}

/* The first point goes alone, and shows how many solves memory can hold at once. */
static void run_points(Run *run) {
    enum { HEADROOM = 4 };
    const Monitor *monitor = run->monitor;
    const int threads = monitor->threads > 0 ? monitor->threads : parallel_default_threads();
    order_coarse_first(run->sweep, run->order);
    monitor_report(monitor, (Progress){.activity = "sweeping", .total = run->sweep->count});
    solve_next(run, 0, 0);
    const double bytes = fmax(1, fmax(run->bytes, bytes_at_end(run->sweep)));
    parallel_for(run->sweep->count - 1,
                 (int)clamp(memory_budget() / (HEADROOM * bytes), 1, threads), solve_next, run);
}

static double *carve(double **block, size_t count, int columns) {
    double *start = *block;
    *block += count * (size_t)columns;
    return start;
}

/* For `count` points, of which none has arrived. */
static bool make_room(Sweep *sweep) {
    const Game *game = &sweep->game;
    const size_t count = (size_t)sweep->count;
    const size_t numbers = 2 * count * (size_t)(1 + game->states + game->controls + game->players);
    double *block = pool_doubles(&sweep->pool, numbers);
    if (!block)
        return false;
    for (size_t i = 0; i < numbers; i++)
        block[i] = NAN;
    sweep->value = carve(&block, count, 1);
    sweep->value_2 = carve(&block, count, 1);
    sweep->state = carve(&block, count, game->states);
    sweep->control = carve(&block, count, game->controls);
    sweep->welfare = carve(&block, count, game->players);
    sweep->state_margin = carve(&block, count, game->states);
    sweep->control_margin = carve(&block, count, game->controls);
    sweep->welfare_margin = carve(&block, count, game->players);

    sweep->arrived = pool_take(&sweep->pool, count, sizeof(bool));
    sweep->rating = pool_take(&sweep->pool, count, sizeof(Rating));
    sweep->destination = pool_take(&sweep->pool, count, sizeof(Destination));
    sweep->status = pool_take(&sweep->pool, count, sizeof(char *));
    sweep->branches = pool_take(&sweep->pool, count, sizeof(Branches));
    for (size_t i = 0; !sweep->pool.failed && i < count; i++) {
        sweep->rating[i] = UNRATED;
        sweep->status[i] = outcome_name(OUTCOME_CANCELLED);
    }
    return !sweep->pool.failed;
}

static Sweep *create(const Game *game, const SweepRange *range, const SweepRange *range_2) {
    Sweep *sweep = calloc(1, sizeof *sweep);
    if (!sweep)
        return NULL;
    sweep->range = *range;
    sweep->range_2 = *range_2;
    sweep->count = range->count * columns_of(sweep);
    sweep->game = *game;
    sweep->worst = UNRATED;
    sweep->heading = destination_of(game);
    if (!make_room(sweep)) {
        sweep_destroy(sweep);
        return NULL;
    }
    for (int index = 0; index < sweep->count; index++) {
        sweep->value[index] = sweep_value(range, index / columns_of(sweep));
        if (sweep_is_pair(sweep))
            sweep->value_2[index] = sweep_value(range_2, index % columns_of(sweep));
    }
    return sweep;
}

Sweep *sweep_run_pair(const Game *game, const SweepRange *range, const SweepRange *range_2,
                      const Request *request, const Monitor *monitor, SweepObserver *observe,
                      void *context, Error *error) {
    Sweep *sweep = create(game, range, range_2);
    int *order = sweep ? pool_take(&sweep->pool, (size_t)sweep->count, sizeof(int)) : NULL;
    if (!order) {
        sweep_destroy(sweep);
        fail_memory(error);
        return NULL;
    }
    Run run = {
        sweep, *request, monitor, observe, context, order, .lock = PTHREAD_MUTEX_INITIALIZER};
    run.request.skip_path = run.request.quick = true;
    run.request.warm = NULL;
    run_points(&run);
    pthread_mutex_destroy(&run.lock);
    if (!run.starved)
        return sweep;
    *error = run.error;
    sweep_destroy(sweep);
    return NULL;
}

Sweep *sweep_run(const Game *game, const SweepRange *range, const Request *request,
                 const Monitor *monitor, SweepObserver *observe, void *context, Error *error) {
    return sweep_run_pair(game, range, &(SweepRange){0}, request, monitor, observe, context, error);
}

static void copy_branches(Sweep *copy, int to, const Branches *from) {
    Branch *branch =
        from->count ? pool_take(&copy->pool, (size_t)from->count, sizeof(Branch)) : NULL;
    if (!branch)
        return;
    copy->branches[to] = (Branches){from->count, branch};
    for (int b = 0; b < from->count; b++) {
        const bool threshold = from->branch[b].kind == BRANCH_THRESHOLD;
        branch[b] = from->branch[b];
        branch[b].state = kept_copy(copy, branch[b].state, threshold ? 1 : copy->game.states);
        if (!threshold)
            branch[b].control = kept_copy(copy, branch[b].control, copy->game.controls);
    }
}

static void copy_point(Sweep *copy, int to, const Sweep *sweep, int from) {
    const int members[] = {sweep->game.states, sweep->game.controls, sweep->game.players};
    const double *source[] = {sweep->state,        sweep->control,        sweep->welfare,
                              sweep->state_margin, sweep->control_margin, sweep->welfare_margin};
    double *target[] = {copy->state,        copy->control,        copy->welfare,
                        copy->state_margin, copy->control_margin, copy->welfare_margin};
    for (int a = 0; a < COUNT_OF(source); a++)
        for (int m = 0; m < members[a % COUNT_OF(members)]; m++)
            target[a][m * copy->count + to] = source[a][m * sweep->count + from];
    copy->value[to] = sweep->value[from];
    copy->value_2[to] = sweep->value_2[from];
    copy->arrived[to] = sweep->arrived[from];
    copy->rating[to] = sweep->rating[from];
    copy->destination[to] = sweep->destination[from];
    copy->status[to] = sweep->status[from];
    copy_branches(copy, to, &sweep->branches[from]);
}

Sweep *sweep_snapshot(const Sweep *sweep) {
    Sweep *copy = malloc(sizeof *copy);
    if (!copy)
        return NULL;
    *copy = *sweep;
    copy->pool = (Pool){0};
    if (!sweep_is_pair(sweep))
        copy->count = copy->range.count = sweep->done;
    if (make_room(copy))
        for (int from = 0, to = 0; from < sweep->count; from++)
            if (sweep_is_pair(sweep) || sweep->arrived[from])
                copy_point(copy, to++, sweep, from);
    if (!copy->pool.failed)
        return copy;
    sweep_destroy(copy);
    return NULL;
}

void sweep_destroy(Sweep *sweep) {
    if (sweep)
        pool_finish(&sweep->pool);
    free(sweep);
}

int sweep_count_rough(const Sweep *sweep) {
    int rough = 0;
    for (int i = 0; i < sweep->count; i++)
        rough += sweep_rough(sweep, i);
    return rough;
}
