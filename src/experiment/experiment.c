#include "experiment/experiment.h"

#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "game/presets.h"
#include "model/create.h"
#include "solve/solve.h"

const char *const EXPERIMENT_NAMES[] = {"error", "nodes", "blocks"};

static const MethodId COMPARED[] = {METHOD_VALUE_ITERATION, METHOD_SPLINE, METHOD_NEWTON};

static void add(Experiment *experiment, Run run) {
    run.error = run.max_error = NAN;
    experiment->run[experiment->count++] = run;
}

static void list_error_runs(Experiment *experiment, bool full) {
    static const int nonlinear_degrees[] = {2, 3, 4, 6, 8, 12, 16};
    for (int m = 0; m < COUNT_OF(COMPARED); m++) {
        for (int degree = 2; degree <= 8; degree *= 2)
            for (int step = 2; step <= (full ? 5 : 4); step++)
                for (int tolerance = 2; tolerance <= 6; tolerance++)
                    add(experiment, (Run){COMPARED[m], STOP_PAPER, false, 2, degree, 0,
                                          pow(10, -step), pow(10, -tolerance)});
        for (int d = 0; d < COUNT_OF(nonlinear_degrees); d++)
            add(experiment,
                (Run){COMPARED[m], STOP_RESIDUAL, true, 2, nonlinear_degrees[d], 0, 1e-2, 1e-12});
    }
}

static void list_runs(Experiment *experiment, bool full) {
    if (experiment->kind == EXPERIMENT_ERROR)
        list_error_runs(experiment, full);
    for (int players = 3; experiment->kind == EXPERIMENT_NODES && players <= 4; players++)
        for (int m = 0; m < 2; m++)
            for (int degree = 3; degree <= 7; degree += 2)
                add(experiment,
                    (Run){COMPARED[m], STOP_PAPER, false, players, degree, 0, 1e-3, 1e-4});
    for (int blocks = 1; experiment->kind == EXPERIMENT_BLOCKS && blocks <= 512; blocks *= 2)
        add(experiment, (Run){METHOD_VALUE_ITERATION, STOP_PAPER, false, 3, 7, blocks, 1e-3, 1e-4});
}

/* With two players the box is one on which the bound is slack, so that the exact rule holds. */
static bool set_up_game(const Run *run, Game *game, Error *error) {
    char preset[16];
    text_format(preset, sizeof preset, "paper-%d", run->players);
    const Preset *source = preset_find(preset, error);
    if (!source || !preset_load(source, game, error))
        return false;
    game_set_all(game, SETTING_METHOD, run->method);
    game_set_all(game, SETTING_STOP, run->stop);
    game_set_all(game, SETTING_DEGREE, run->degree);
    game_set_all(game, SETTING_STEP, run->step);
    game_set_all(game, SETTING_TOLERANCE, run->tolerance);
    game_set_all(game, SETTING_BLOCKS, run->blocks ? (double)run->blocks : NAN);
    game_set_all(game, SETTING_REACTION, run->nonlinear ? 0.5 : 0);
    game_set_all(game, SETTING_STOCK_MAX, run->players == 2 ? 0.5 : 1);
    return true;
}

/* The paper's measure, the root of the summed squares over the number of nodes, and the maximum. */
static bool measure_error(Run *run, const Rules *rules, const Rules *truth) {
    const Space *space = rules->space;
    Pool pool = {0};
    Policy found, known;
    policy_init(&found, rules, &pool);
    policy_init(&known, truth, &pool);
    const bool allocated = !pool.failed;
    double squares = 0;
    run->max_error = 0;
    for (size_t first = 0; allocated && first < space->nodes; first += LANES) {
        const int count = min_int(LANES, (int)(space->nodes - first));
        Lanes x[2], u[2], exact[2];
        lanes_load(2, space->node + first, space->nodes, count, x);
        policy_controls(&found, count, NULL, x, u);
        policy_controls(&known, count, NULL, x, exact);
        for (int j = 0; j < count; j++) {
            squares += pow(u[0][j] - exact[0][j], 2);
            run->max_error = worse(run->max_error, fabs(u[0][j] - exact[0][j]));
        }
    }
    run->error = sqrt(squares) / (double)space->nodes;
    pool_finish(&pool);
    return allocated;
}

/* Takes the best of repeated timings, until `budget` seconds are spent. Paths are not simulated: an
 * early stop can give rules that leave the box, and the paper measures those too. */
static bool time_run(Run *run, const Game *game, const Solution *truth, double budget,
                     const Monitor *monitor, Error *error) {
    Plan first;
    Model *model = plan_make(game, &first, error) ? model_create(game, false, error) : NULL;
    const double start = clock_seconds();
    bool sound = model != NULL;
    run->seconds = INFINITY;
    for (bool again = sound; again;) {
        Trial trial = {.plan = first};
        const double before = clock_seconds();
        first.method->begin(&(Inquiry){model, model, monitor, &(Effort){0}}, &trial);
        run->seconds = fmin(run->seconds, clock_seconds() - before);
        run->converged = !trial.attempt.outcome;
        run->iterations = trial.attempt.iterations;
        run->nodes = trial.plan.nodes;
        run->blocks = trial.plan.blocks;
        again = run->converged && clock_seconds() - start < budget;
        if (trial.attempt.outcome == OUTCOME_NO_MEMORY ||
            (!again && run->converged && truth &&
             !measure_error(run, trial.attempt.rules, truth->attempt.rules)))
            sound = fail_memory(error);
        rules_destroy(trial.attempt.rules);
    }
    model_destroy(model);
    return sound;
}

/* For the linear game, the exact continuous-time rule; for the other, a far finer grid. */
static Solution *solve_truth(bool nonlinear, Game *game, const Monitor *monitor, Error *error) {
    const Run run = {nonlinear ? METHOD_NEWTON : METHOD_EXACT,
                     STOP_RESIDUAL,
                     nonlinear,
                     2,
                     28,
                     0,
                     nonlinear ? 1e-2 : 0,
                     1e-13};
    return set_up_game(&run, game, error)
               ? solve_game(game, &(Request){.skip_path = true}, monitor, error)
               : NULL;
}

static bool same_series(const Run *a, const Run *b) {
    return a->converged && b->converged && a->method == b->method && a->nonlinear == b->nonlinear;
}

/* Gift wrapping in log-log coordinates: from the quickest run, always the steepest way down. */
static void mark_envelope(Experiment *experiment, const Run *member) {
    Run *const end = experiment->run + experiment->count, *at = NULL;
    for (Run *run = experiment->run; run < end; run++)
        if (same_series(run, member) && (!at || run->seconds < at->seconds))
            at = run;
    while (at && !at->on_envelope) {
        at->on_envelope = true;
        Run *next = NULL;
        double steepest = 0;
        for (Run *run = experiment->run; run < end; run++) {
            if (!same_series(run, at) || run->seconds <= at->seconds ||
                !(run->error < 0.99 * at->error))
                continue;
            const double slope = log(run->error / at->error) / log(run->seconds / at->seconds);
            next = slope < steepest ? run : next;
            steepest = fmin(steepest, slope);
        }
        at = next;
    }
}

bool experiment_run(Experiment *experiment, ExperimentKind kind, bool full, const Monitor *monitor,
                    Error *error) {
    *experiment = (Experiment){.kind = kind, .threads = monitor->threads};
    list_runs(experiment, full);
    const Monitor silent = monitor_silent(monitor);
    Game *game = malloc(sizeof *game);
    Solution *truth[2] = {NULL, NULL};
    bool sound = game || fail_memory(error);
    for (int nonlinear = 0; sound && kind == EXPERIMENT_ERROR && nonlinear < 2; nonlinear++) {
        truth[nonlinear] = solve_truth(nonlinear, game, &silent, error);
        sound = truth[nonlinear] != NULL;
    }
    const double budget = (kind == EXPERIMENT_ERROR ? 0.01 : 0.4) * (full ? 5 : 1);
    for (int i = 0; sound && i < experiment->count && !monitor_cancelled(monitor); i++) {
        Run *run = &experiment->run[i];
        monitor_report(monitor,
                       (Progress){.activity = "running", .done = i, .total = experiment->count});
        sound = set_up_game(run, game, error) &&
                time_run(run, game, truth[run->nonlinear], budget, &silent, error);
    }
    for (int i = 0; kind == EXPERIMENT_ERROR && i < experiment->count; i++)
        mark_envelope(experiment, &experiment->run[i]);
    solution_release(truth[0]);
    solution_release(truth[1]);
    free(game);
    return sound;
}

double experiment_ratio(const Experiment *experiment, int players) {
    double spline = 0, chebyshev = 0;
    const Run *const end = experiment->run + experiment->count;
    for (const Run *a = experiment->run; a < end; a++) {
        for (const Run *b = experiment->run; b < end; b++) {
            if (a->method == METHOD_SPLINE && b->method == METHOD_VALUE_ITERATION && a->converged &&
                b->converged && !a->nonlinear && !b->nonlinear && a->players == players &&
                b->players == players && a->degree == b->degree && a->step == b->step &&
                a->tolerance == b->tolerance) {
                spline += a->seconds;
                chebyshev += b->seconds;
            }
        }
    }
    return chebyshev > 0 ? spline / chebyshev : NAN;
}

double paper_ratio(int players) {
    static const double ratios[] = {271, 146, 100};
    return ratios[players - 2];
}
