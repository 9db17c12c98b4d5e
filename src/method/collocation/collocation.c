#include "method/collocation/collocation.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "base/parallel.h"

/* Below this many unknowns, waking a second thread costs more than it saves. */
enum { FEWEST_PARALLEL_UNKNOWNS = 12000 };

double mode_damping(int index, int size) {
    return index > 2 ? (index - 2.0) * (index - 2) / (size - 1) : 0; /* quadratics are untouched */
}

static void workspace_init(CollocationWorkspace *workspace, const Collocation *system, Pool *pool) {
    const Model *model = system->model;
    stage_init(&workspace->stage, model, system->space, system->step, pool);
    workspace->stage.coefficients = system->coefficients;
    workspace->weight = pool_lanes(pool, (size_t)model->players * (size_t)model->controls);
    workspace->gradient = pool_doubles(pool, (size_t)model->states * system->space->slab);
    workspace->spare = pool_doubles(pool, 2 * system->space->nodes);
}

void collocation_init(Collocation *system, Rules *rules, const Monitor *monitor, Pool *pool) {
    const Model *model = rules->model;
    const Space *space = rules->space;
    const size_t nodes = space->nodes, unknowns = (size_t)model->players * nodes;
    const size_t work = unknowns * (rules->step > 0 ? 1 + nodes / 256 : 1);
    const int columns = max_int(model->states, model->controls);
    *system = (Collocation){
        .model = model,
        .space = space,
        .monitor = monitor,
        .step = rules->step,
        .threads = work < FEWEST_PARALLEL_UNKNOWNS ? 1 : monitor->threads,
        .chunks = (int)((nodes + LANES - 1) / LANES),
        .columns = columns,
        .coefficients = rules->coefficients,
        .controls = pool_doubles(pool, (size_t)model->controls * nodes),
        .rate = pool_doubles(pool, (size_t)model->states * nodes),
        .rate_slope = pool_doubles(pool, (size_t)model->influences * nodes),
        .weight = pool_doubles(pool, unknowns * (size_t)columns),
        .mode_weight = pool_doubles(pool, nodes),
        .direction = pool_doubles(pool, unknowns),
        .marginal = pool_doubles(pool, (size_t)model->controls * nodes),
        .ones = pool_doubles(pool, nodes),
    };
    for (int k = 0; k < model->states; k++)
        system->triangle[k] = pool_doubles(pool, (size_t)space->size[k] * (size_t)space->size[k]);
    system->workspace = pool_take(pool, (size_t)system->threads, sizeof(CollocationWorkspace));
    for (int t = 0; system->workspace && t < system->threads; t++)
        workspace_init(&system->workspace[t], system, pool);
    for (size_t j = 0; !pool->failed && j < nodes; j++)
        system->ones[j] = 1;
}

void collocation_reset_controls(Collocation *system) {
    const Space *space = system->space;
    Batch *at = &system->workspace[0].stage.at;
    if (!system->workspace[0].stage.iterative && system->step == 0)
        return; /* the closed form needs no guess */
    for (int chunk = 0; chunk < system->chunks; chunk++) {
        const size_t first = (size_t)chunk * LANES;
        at->count = chunk_size(space, chunk);
        lanes_load(space->box.dims, space->node + first, space->nodes, at->count, at->x);
        stage_guess(&system->workspace[0].stage);
        lanes_store(system->model->controls, at->u, at->count, system->controls + first,
                    space->nodes);
    }
}

void collocation_damp(const Collocation *system, double *coefficients, double *out, int thread) {
    const CollocationWorkspace *workspace = &system->workspace[thread];
    const Space *space = system->space;
    double *damped = workspace->spare + space->nodes;
    for (size_t j = 0; j < space->nodes; j++)
        coefficients[j] *= system->mode_weight[j];
    space->ops->synthesise(space, coefficients, damped, workspace->stage.scratch);
    kernels()->combine(space->nodes, 1, out, -system->damping, damped, out);
}

double collocation_normalise(const Collocation *system, int player, double *residual) {
    const size_t nodes = system->space->nodes;
    const double mean = kernels()->dot(nodes, residual, system->ones) / (double)nodes;
    const double unit = 1 / system->model->payoff_scale[player];
    kernels()->combine(nodes, unit, residual, -unit * mean, system->ones, residual);
    return mean;
}

typedef struct {
    Collocation *system;
    const double *values;
    double precision, *residual;
    double square[MAX_DIMS];
    atomic_long unsolved;
} Evaluation;

static void prepare_player(void *context, int player, int thread) {
    const Evaluation *job = context;
    const Collocation *system = job->system;
    const Space *space = system->space;
    const double *values = player_part(system, job->values, player);
    double *scratch = system->workspace[thread].stage.scratch;
    if (system->step > 0 || system->damping > 0)
        space->ops->fit(space, values, player_part(system, system->coefficients, player), scratch);
    double *gradient = player_part(system, system->weight, player * system->columns);
    for (size_t first = 0; system->step == 0 && first < space->nodes; first += space->slab)
        space->ops->differentiate(space, values, first, gradient + first, space->nodes, scratch);
}

static void evaluate_chunk(void *context, int chunk, int thread) {
    Evaluation *job = context;
    const Collocation *system = job->system;
    const Model *model = system->model;
    CollocationWorkspace *workspace = &system->workspace[thread];
    Stage *stage = &workspace->stage;
    const size_t first = (size_t)chunk * LANES, nodes = system->space->nodes;
    const int count = stage->at.count = chunk_size(system->space, chunk);
    if (monitor_cancelled(system->monitor))
        return;
    lanes_load(model->states, system->space->node + first, nodes, count, stage->at.x);
    if (stage->iterative || system->step > 0)
        lanes_load(model->controls, system->controls + first, nodes, count, stage->at.u);
    if (system->step > 0) {
        stage_solve(stage, job->precision);
        workspace->lag = fmax(workspace->lag, stage->lag);
    } else {
        for (int i = 0; i < model->players; i++)
            lanes_load(model->states,
                       player_part(system, system->weight, i * system->columns) + first, nodes,
                       count, stage->slope + i * model->states);
        stage_solve_given_slope(stage);
    }
    if (stage->unsolved >= 0) { /* keep the old controls, as a start for the next trial */
        const long node =
            (long)first + stage->unsolved; /* the last, whichever thread comes first */
        for (long seen = job->unsolved; seen < node;)
            if (atomic_compare_exchange_weak(&job->unsolved, &seen, node))
                break;
        return;
    }
    stage_sensitivity(stage, workspace->weight);
    for (int i = 0; i < model->players; i++) {
        stage_residual(stage, i, player_part(system, job->values, i) + first,
                       player_part(system, job->residual, i) + first);
        lanes_store(model->controls, workspace->weight + i * model->controls, count,
                    player_part(system, system->weight, i * system->columns) + first, nodes);
    }
    lanes_store(model->controls, stage->at.u, count, system->controls + first, nodes);
    lanes_store(model->states, stage->at.rate, count, system->rate + first, nodes);
    lanes_store(model->influences, stage->at.rate_slope, count, system->rate_slope + first, nodes);
}

static void finish_player(void *context, int player, int thread) {
    Evaluation *job = context;
    Collocation *system = job->system;
    const size_t nodes = system->space->nodes;
    double *residual = player_part(system, job->residual, player);
    if (system->damping > 0) {
        double *copy = system->workspace[thread].spare;
        memcpy(copy, player_part(system, system->coefficients, player), nodes * sizeof(double));
        collocation_damp(system, copy, residual, thread);
    }
    system->mean[player] = collocation_normalise(system, player, residual);
    system->largest[player] = kernels()->largest(nodes, residual);
    system->round_off[player] = kernels()->largest(nodes, player_part(system, job->values, player));
    job->square[player] = kernels()->dot(nodes, residual, residual);
}

/* Round-off in a value is amplified by differentiation, or by division by the step. */
static double amplification(const Collocation *system) {
    const Space *space = system->space;
    double sum = system->step > 0 ? 8 / system->step : system->model->discount;
    for (int k = 0; k < space->box.dims; k++)
        sum += kernels()->largest(space->nodes, player_part(system, system->rate, k)) *
               space->size[k] * space->size[k] / box_width(&space->box, k);
    return 4 * DBL_EPSILON * sum;
}

void collocation_residual(Collocation *system, const double *values, double precision,
                          double *residual) {
    const Model *model = system->model;
    Evaluation job = {system, values, precision, residual, {0}, -1};
    parallel_for(model->players, system->threads, prepare_player, &job);
    parallel_for(system->chunks, system->threads, evaluate_chunk, &job);
    system->unsolved = job.unsolved;
    system->norm = NAN;
    system->lag = 0;
    for (int t = 0; t < system->threads; t++) {
        system->lag = fmax(system->lag, system->workspace[t].lag);
        system->workspace[t].lag = 0;
    }
    if (system->unsolved >= 0 || monitor_cancelled(system->monitor))
        return;
    parallel_for(model->players, system->threads, finish_player, &job);
    const double amplified = amplification(system);
    double square = 0;
    for (int i = 0; i < model->players; i++) {
        square += job.square[i];
        system->round_off[i] =
            (system->round_off[i] * amplified + 8 * DBL_EPSILON * fabs(system->mean[i])) /
            model->payoff_scale[i];
    }
    system->norm = sqrt(square / (double)system->space->nodes / model->players);
}
