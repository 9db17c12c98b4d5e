/* Solving the coalitions: one of each set that symmetry makes alike, and those in parallel. */
#include "coalition/coalitions.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/text.h"
#include "coalition/symmetry.h"
#include "coalition/words.h"
#include "solve/solve.h"

/* Plain Nash and the grand coalition go first, each on all threads: they show whether the game can
 * be solved at all, and how much memory a solve takes. */
enum { LEADING_TASKS = 2 };

typedef struct {
    Members members;
    Error error; /* if there was no solution at all */
    bool converged, meets_demand;
    double bytes, step;
    int warnings;
    char (*warning)[MESSAGE_SIZE]; /* on the heap */
    char remark[MESSAGE_SIZE];     /* why it failed, or else its advice */
} Task;

/* A coalition that is another under a relabelling. */
typedef struct {
    Members source;
    const Relabelling *by;
} Copy;

typedef struct {
    Coalitions *all;
    const Monitor *monitor;
    Symmetries symmetries;
    Task *task;
    Copy *copy; /* each source is solved, or is made by an earlier copy */
    int copies;
    atomic_int done;
} Work;

static void plan_copies(Work *work, Members source, bool *covered) {
    const Symmetries *symmetries = &work->symmetries;
    for (int next = work->copies;; next++) {
        for (int g = 0; g < symmetries->count; g++) {
            const Members image = members_relabelled(source, &symmetries->generator[g]);
            if (!covered[image])
                work->copy[work->copies++] = (Copy){source, &symmetries->generator[g]};
            covered[image] = true;
        }
        if (next == work->copies)
            return;
        source = members_relabelled(work->copy[next].source, work->copy[next].by);
    }
}

static void plan_tasks(Work *work) {
    Coalitions *all = work->all;
    bool covered[1 << MAX_COALITION_PLAYERS] = {false};
    symmetries_find(&all->game, &work->symmetries);
    work->task[1].members = all->everyone;
    all->solves = LEADING_TASKS;
    for (Members members = 1; members < all->everyone; members++) {
        if (covered[members] || member_count(members) < 2)
            continue;
        covered[members] = true;
        work->task[all->solves++].members = members;
        plan_copies(work, members, covered);
    }
}

static Solution *solve_coalition(const Work *work, Members members, Error *error) {
    const bool grand = members == work->all->everyone;
    const Monitor silent = monitor_silent(work->monitor);
    Game *game = game_clone(&work->all->game);
    if (!game) {
        fail_memory(error);
        return NULL;
    }
    game_set_all(game, SETTING_CONCEPT, grand ? CONCEPT_COOPERATIVE : CONCEPT_FEEDBACK);
    game_set_all(game, SETTING_WEIGHTS, 1);
    game->coalition = grand ? 0 : members;
    Error failure = {0};
    Solution *solution = solve_game(game, &(Request){.skip_path = true}, &silent, &failure);
    if (!solution)
        *error = failure;
    free(game);
    return solution;
}

static void record_values(Coalition *coalition, int players, const Solution *solution) {
    Point margin = {0};
    const bool converged = solution && solution_converged(solution);
    coalition->status = solution ? outcome_name(solution->attempt.outcome) : "bad-input";
    coalition->rating = rating_of(solution);
    if (converged)
        solution_margins(solution, &margin);
    for (int i = 0; i < players; i++) {
        coalition->value[i] =
            (Amount){converged ? solution->welfare[i] : NAN,
                     coalition->rating.trust == TRUST_NONE ? INFINITY : margin.value[i]};
        coalition->size[i] = converged ? fabs(solution->welfare[i]) : 0;
    }
}

static void record_remarks(Task *task, const Solution *solution) {
    task->converged = solution_converged(solution);
    task->meets_demand = solution_meets_demand(solution);
    text_format(task->remark, sizeof task->remark, "%s",
                task->converged ? solution->advice
                : solution      ? solution->attempt.message
                                : task->error.message);
    if (!solution)
        return;
    task->bytes = solution->plan.bytes;
    task->step = solution->plan.step;
    if (!solution->warnings)
        return;
    const size_t size = (size_t)solution->warnings * MESSAGE_SIZE;
    task->warning = malloc(size);
    if (!task->warning) {
        fail_memory(&task->error);
        return;
    }
    memcpy(task->warning, solution->warning, size);
    task->warnings = solution->warnings;
}

static void run_task(Work *work, Task *task, bool reports) {
    Coalitions *all = work->all;
    if (reports)
        monitor_report(work->monitor,
                       (Progress){.activity = "solved", .done = work->done, .total = all->solves});
    Solution *solution = monitor_cancelled(work->monitor)
                             ? NULL
                             : solve_coalition(work, task->members, &task->error);
    record_values(&all->coalition[task->members], all->game.players, solution);
    record_remarks(task, solution);
    solution_release(solution);
    work->done++;
}

static void run_later_task(void *context, int index, int thread) {
    Work *work = context;
    run_task(work, &work->task[LEADING_TASKS + index], thread == 0);
}

static bool run_tasks(Work *work, Error *error) {
    enum { HEADROOM = 4 }; /* another coalition may need a finer grid */
    double bytes = 1;
    for (Task *task = work->task; task < work->task + LEADING_TASKS; task++) {
        run_task(work, task, true);
        if (task->error.kind) {
            *error = task->error;
            return false;
        }
        bytes = fmax(bytes, task->bytes);
    }
    const int threads =
        work->monitor->threads > 0 ? work->monitor->threads : parallel_default_threads();
    parallel_for(work->all->solves - LEADING_TASKS,
                 (int)clamp(memory_budget() / (HEADROOM * bytes), 1, threads), run_later_task,
                 work);
    for (int t = 0; t < work->all->solves; t++) {
        if (work->task[t].error.kind == ERROR_SYSTEM) {
            *error = work->task[t].error;
            return false;
        }
    }
    return true;
}

static void make_copies(const Work *work) {
    Coalitions *all = work->all;
    for (int i = 0; i < all->game.players; i++)
        all->coalition[1U << i] = all->coalition[0];
    for (const Copy *copy = work->copy; copy < work->copy + work->copies; copy++) {
        const Coalition *source = &all->coalition[copy->source];
        Coalition *target = &all->coalition[members_relabelled(copy->source, copy->by)];
        *target = *source;
        for (int i = 0; i < all->game.players; i++) {
            target->value[copy->by->image[i]] = source->value[i];
            target->size[copy->by->image[i]] = source->size[i];
        }
    }
}

static void warn_of_unused_settings(Coalitions *all) {
    const Game *game = &all->game;
    const Concept *concept = game_concept(game);
    if (concept != &CONCEPTS[CONCEPT_FEEDBACK] && !concept->has_planner)
        text_format(all->warning[all->warnings++], MESSAGE_SIZE,
                    "coalitions play feedback Nash, so the concept %s is not used", concept->name);
    if (game_bargains(game) || !game_setting_uniform(game, SETTING_WEIGHTS))
        text_format(all->warning[all->warnings++], MESSAGE_SIZE,
                    "a coalition adds its members' payoffs as they are, so weights is not used");
}

static void locate(const Coalitions *all, Members members, const char *text, char *out) {
    char label[MEMBERS_LABEL_SIZE] = "no coalition";
    if (members)
        members_label(&all->game, members, MEMBERS_LABEL_SIZE, label);
    text_format(out, MESSAGE_SIZE, "with %s: %s", label, text);
}

/* A warning is given once, under the first coalition that has it. */
static void gather_warnings(const Work *work) {
    Coalitions *all = work->all;
    const char *given[MAX_WARNINGS];
    int count = 0;
    for (const Task *task = work->task; task < work->task + all->solves; task++) {
        for (int w = 0; w < task->warnings && all->warnings < MAX_WARNINGS; w++) {
            bool fresh = true;
            for (int g = 0; g < count; g++)
                fresh &= strcmp(given[g], task->warning[w]) != 0;
            if (!fresh)
                continue;
            given[count++] = task->warning[w];
            locate(all, task->members, task->warning[w], all->warning[all->warnings++]);
        }
    }
}

static void summarise(const Work *work) {
    Coalitions *all = work->all;
    all->worst = UNRATED;
    all->step = work->task[0].step;
    for (const Task *task = work->task; task < work->task + all->solves; task++) {
        const Rating rating = all->coalition[task->members].rating;
        if (!task->converged && all->failed++ == 0)
            locate(all, task->members, task->remark, all->first_failure);
        if (task->converged && !(rating.error <= all->worst.error))
            text_format(all->advice, sizeof all->advice, "%s", task->remark);
        all->short_of_demand += task->converged && !task->meets_demand;
        all->worst = rating_worse(all->worst, rating);
    }
    warn_of_unused_settings(all);
    gather_warnings(work);
}

static bool solve_all(Coalitions *all, const Monitor *monitor, Error *error) {
    const size_t sets = (size_t)all->everyone + 1;
    Pool pool = {0};
    Work work = {.all = all, .monitor = monitor};
    work.task = pool_take(&pool, sets, sizeof(Task));
    work.copy = pool_take(&pool, sets, sizeof(Copy));
    all->coalition = pool_take(&all->pool, sets, sizeof(Coalition));
    all->ranked = pool_take(&all->pool, sets, sizeof(Members));
    bool sound = !(pool.failed || all->pool.failed) || fail_memory(error);
    if (sound) {
        plan_tasks(&work);
        sound = run_tasks(&work, error);
    }
    if (sound) {
        make_copies(&work);
        summarise(&work);
        coalitions_conclude(all);
    }
    for (int t = 0; t < all->solves; t++)
        free(work.task[t].warning);
    pool_finish(&pool);
    return sound;
}

static bool check_game(const Game *game, Error *error) {
    if (game->players < 2)
        return FAIL_INPUT(error, "coalitions need two players or more, and this game has one; add "
                                 "a player");
    if (game->players > MAX_COALITION_PLAYERS)
        return FAIL_INPUT(error,
                          "coalitions takes at most %d players, as each one doubles the work, and "
                          "this game has %d; merge some first%s",
                          MAX_COALITION_PLAYERS, game->players,
                          game->has_formulas ? "" : ", by giving their regions one owner");
    return game_setting_uniform(game, SETTING_DISCOUNT) ||
           FAIL_INPUT(error, "a coalition cannot act for players of unequal patience, as no plan "
                             "would be kept; give them one discount");
}

Coalitions *coalitions_create(const Game *game, const Monitor *monitor, Error *error) {
    if (!check_game(game, error))
        return NULL;
    Coalitions *all = calloc(1, sizeof *all);
    if (!all) {
        fail_memory(error);
        return NULL;
    }
    all->game = *game;
    all->everyone = (1U << game->players) - 1;
    if (solve_all(all, monitor, error))
        return all;
    coalitions_destroy(all);
    return NULL;
}

void coalitions_destroy(Coalitions *all) {
    if (all)
        pool_finish(&all->pool);
    free(all);
}
