/* The constant part of a value converges at the discount rate, far more slowly than the rest, and
 * no control depends on it. So the iteration runs on values without their mean change, and `level`
 * carries the constant. */
#include "method/iteration/value_iteration.h"

#include <float.h>
#include <math.h>

#include "base/parallel.h"
#include "method/iteration/bellman_sweep.h"
#include "method/work.h"

/* From `chebnash experiment blocks`: see docs/performance.md. */
enum { AUTO_BLOCK_NODES = LANES, FEWEST_PARALLEL_VALUES = 600 };

/* The change in one player's values over the last sweep. */
typedef struct {
    double mean, least, most, magnitude;
} Change;

typedef struct {
    const Model *model;
    const Plan *plan;
    const Monitor *monitor;
    ControlTable table;
    BellmanSweep sweep;
    int threads;
    SweepWorkspace *workspace;
    double *values;
    Change change[MAX_DIMS];
} Iteration;

static void sweep_block(void *context, int block, int thread) {
    const Iteration *it = context;
    for (int i = it->table.block_start[block];
         i < it->table.block_start[block + 1] && !monitor_cancelled(it->monitor); i++)
        bellman_sweep_chunk(&it->sweep, &it->table.chunk[i], &it->workspace[thread]);
}

static void accept_player(void *context, int player, int thread) {
    Iteration *it = context;
    const size_t nodes = it->sweep.space->nodes;
    double *restrict values = it->values + (size_t)player * nodes;
    const double *restrict updated = it->sweep.updated + (size_t)player * nodes;
    double sum = 0, least = INFINITY, most = -INFINITY, magnitude = 0;
    for (size_t j = 0; j < nodes; j++) {
        const double change = updated[j] - values[j];
        sum += change;
        least = change < least ? change : least;
        most = change > most ? change : most;
        magnitude = fabs(updated[j]) > magnitude ? fabs(updated[j]) : magnitude;
    }
    const double mean = sum / (double)nodes;
    for (size_t j = 0; j < nodes; j++)
        values[j] = updated[j] - mean;
    it->change[player] = (Change){mean, least, most, magnitude};
    bellman_sweep_interpolate(&it->sweep, player, values, &it->workspace[thread]);
}

/* Fills `measure` with the figures that the stopping rule compares with the tolerance. */
static bool update_levels(const Iteration *it, Attempt *attempt, double *measure) {
    const Plan *plan = it->plan;
    const double lost = it->model->discount * plan->step; /* 1 - delta */
    bool converged = true;
    for (int i = 0; i < it->model->players; i++) {
        const Change *change = &it->change[i];
        double *level = &attempt->rules->level[i];
        /* The paper's rule sees the level creep up; ours adds the whole geometric tail at once. */
        const double shift = plan->stop == STOP_PAPER ? lost * *level : change->mean;
        *level = plan->stop == STOP_PAPER ? *level + change->mean - shift : change->mean / lost;
        const double spread = worse(change->most - shift, shift - change->least);
        attempt->residual[i] = spread / (plan->step * it->model->payoff_scale[i]);
        measure[i] = plan->stop == STOP_PAPER ? spread : attempt->residual[i];
        converged &= measure[i] < plan->tolerance || spread <= 16 * DBL_EPSILON * change->magnitude;
    }
    return converged;
}

static void report_divergence(const Iteration *it, const char *symptom, Attempt *attempt) {
    attempt_end(attempt, OUTCOME_DIVERGED,
                "%s diverged: %s after %ld sweeps; use method auto, or a smaller solver.step or "
                "solver.degree",
                it->plan->method->name, symptom, attempt->iterations);
}

static void iterate(Iteration *it, Attempt *attempt) {
    const Model *model = it->model;
    const double step = it->plan->step;
    const double cap = it->plan->max_iterations ? (double)it->plan->max_iterations
                                                : 1000 + 60 / (model->discount * step);
    const double patience = 1000 + 20 / (model->pace * step);
    double measure[MAX_DIMS] = {0}, first = 0, best = INFINITY, best_at = 0;
    while (!attempt->outcome) {
        parallel_for(it->table.blocks, it->threads, sweep_block, it);
        if (attempt_cancelled(attempt, it->monitor))
            return;
        parallel_for(model->players, it->threads, accept_player, it);
        const bool converged = update_levels(it, attempt, measure);
        const double count = (double)++attempt->iterations;
        monitor_report(it->monitor, (Progress){it->plan->method->name, attempt->iterations,
                                               model->players, measure, 0, 0});
        double worst = 0;
        for (int i = 0; i < model->players; i++)
            worst = worse(worst, measure[i]);
        first = count == 1 ? worst : first;
        if (worst < 0.99 * best) {
            best = worst;
            best_at = count;
        }
        if (!(worst <= 1e6 * fmax(first, 1)))
            report_divergence(it, "the residual blew up", attempt);
        else if (converged)
            return;
        else if (count >= cap)
            attempt_capped(attempt, model->players);
        else if (count > 2 * best_at + patience)
            report_divergence(it, "the residual had stopped falling", attempt);
    }
}

void value_iteration_solve(const Problem *problem, Plan *plan, Attempt *attempt) {
    const Model *model = problem->deciders;
    const Monitor *monitor = problem->monitor;
    attempt->iterations = 0;
    attempt->rules = rules_value(model, plan->step, plan->method->space(plan), 1);
    if (attempt_starved(attempt, !attempt->rules))
        return;
    const size_t nodes = attempt->rules->space->nodes, values = (size_t)model->players * nodes;
    plan->blocks = plan->blocks ? min_int(plan->blocks, (int)nodes)
                                : ((int)nodes + AUTO_BLOCK_NODES - 1) / AUTO_BLOCK_NODES;
    Iteration it = {.model = model, .plan = plan, .monitor = monitor};
    it.threads = values < FEWEST_PARALLEL_VALUES ? 1 : min_int(monitor->threads, plan->blocks);
    Pool pool = {0};
    control_table_build(&it.table, model, attempt->rules->space, plan, monitor, &pool, attempt);
    if (!attempt->outcome) {
        bellman_sweep_init(&it.sweep, &it.table, attempt->rules, &pool);
        it.values = pool_doubles(&pool, values);
        it.workspace = pool_take(&pool, (size_t)it.threads, sizeof(SweepWorkspace));
        for (int t = 0; it.workspace && t < it.threads; t++)
            sweep_workspace_init(&it.workspace[t], &it.sweep, &pool);
        if (!attempt_starved(attempt, pool.failed))
            iterate(&it, attempt);
        attempt->work = work_of_sweeps(model, plan);
    }
    pool_finish(&pool);
}
