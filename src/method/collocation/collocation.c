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

static void workspace_init(CollocationWorkspace *workspace, const Collocation *system,
                           const Rules *rules, Pool *pool) {
    const Model *model = system->model;
    rules_stage(rules, &workspace->stage, pool);
    workspace->weight = pool_lanes(pool, (size_t)model->players * (size_t)model->controls);
    workspace->gradient =
        pool_doubles(pool, model_has_chance(model) ? (size_t)model->channels * system->span
                                                   : (size_t)model->states * system->space->slab);
    if (system->led)
        leader_view_init(&workspace->view, model, pool);
    if (system->given)
        policy_init(&workspace->given, system->given, pool);
    workspace->spare = pool_doubles(pool, (model->diffuses ? 2 + (size_t)model->states : 2) *
                                              system->space->nodes);
}

void collocation_init(Collocation *system, Rules *rules, const Rules *given, const Monitor *monitor,
                      Pool *pool) {
    const Model *model = rules->model;
    const Space *space = rules->space;
    const size_t nodes = space->nodes, span = (size_t)model->regimes * nodes,
                 unknowns = (size_t)model->players * span;
    const size_t work = unknowns * (rules->step > 0 ? 1 + nodes / 256 : 1);
    const int columns = max_int(model->channels, model->controls);
    *system = (Collocation){
        .model = model,
        .space = space,
        .monitor = monitor,
        .step = rules->step,
        .threads = work < FEWEST_PARALLEL_UNKNOWNS ? 1 : monitor->threads,
        .span = span,
        .given = given,
        .chunks = model->regimes * (int)((nodes + LANES - 1) / LANES),
        .columns = columns,
        .coefficients = rules->coefficients,
        .controls = pool_doubles(pool, (size_t)model->controls * span),
        .rate = pool_doubles(pool, (size_t)model->channels * span),
        .rate_slope = pool_doubles(pool, (size_t)model->all_influences * span),
        .weight = pool_doubles(pool, unknowns * (size_t)columns),
        .mode_weight = pool_doubles(pool, nodes),
        .direction = pool_doubles(pool, unknowns),
        .marginal = pool_doubles(pool, (size_t)model->controls * span),
        .ones = pool_doubles(pool, span),
        .led = !given && model_leader_matters(model, rules->step),
    };
    if (system->led) {
        system->reaction = pool_lanes(pool, (size_t)system->chunks * leader_rows(model));
        system->direction_slopes = pool_doubles(pool, unknowns * (size_t)model->channels);
    }
    for (int r = 0; r < model->regimes; r++)
        for (int k = 0; k < model->states; k++)
            system->triangle[r][k] =
                pool_doubles(pool, (size_t)space->size[k] * (size_t)space->size[k]);
    small_step_init(system, pool);
    system->workspace = pool_take(pool, (size_t)system->threads, sizeof(CollocationWorkspace));
    for (int t = 0; system->workspace && t < system->threads; t++)
        workspace_init(&system->workspace[t], system, rules, pool);
    for (size_t j = 0; !pool->failed && j < span; j++)
        system->ones[j] = 1;
}

NodeRun collocation_enter(const Collocation *system, int chunk, int thread) {
    const size_t nodes = system->space->nodes;
    const int each = system->chunks / system->model->regimes, regime = chunk / each;
    const size_t node = (size_t)(chunk % each) * LANES;
    Batch *at = &system->workspace[thread].stage.at;
    at->count = nodes - node < LANES ? (int)(nodes - node) : LANES;
    lanes_load(system->model->states, system->space->node + node, nodes, at->count, at->x);
    for (int j = 0; !model_is_plain(system->model) && j < LANES; j++) {
        batch_time(at)[j] = system->time;
        batch_regime(at)[j] = regime;
    }
    if (system->led)
        system->workspace[thread].stage.reaction =
            system->reaction + (size_t)chunk * leader_rows(system->model);
    return (NodeRun){(size_t)regime * nodes + node, node, at->count};
}

void collocation_reset_controls(Collocation *system) {
    Batch *at = &system->workspace[0].stage.at;
    if (!system->workspace[0].stage.iterative && system->step == 0)
        return; /* the closed form needs no guess */
    for (int chunk = 0; chunk < system->chunks; chunk++) {
        const NodeRun run = collocation_enter(system, chunk, 0);
        stage_guess(&system->workspace[0].stage);
        lanes_store(system->model->controls, at->u, run.count, system->controls + run.first,
                    system->span);
        if (system->taylor.highest == 0)
            continue;
        batch_evaluate(at);
        lanes_store(system->model->states, at->rate, run.count, system->rate + run.first,
                    system->span);
    }
    small_step_restart(system);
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
    const size_t nodes = system->span;
    const double mean =
        system->inertia > 0 ? 0 : kernels()->dot(nodes, residual, system->ones) / (double)nodes;
    const double unit = 1 / system->model->payoff_scale[player];
    kernels()->combine(nodes, unit, residual, -unit * mean, system->ones, residual);
    return mean;
}

static void differentiate(const Space *space, const double *values, double *gradient, size_t stride,
                          double *scratch) {
    for (size_t first = 0; first < space->nodes; first += space->slab)
        space->ops->differentiate(space, values, first, gradient + first, stride, scratch);
}

void collocation_slopes(const Collocation *system, const double *values, double *slopes,
                        int thread) {
    const Model *model = system->model;
    const Space *space = system->space;
    const CollocationWorkspace *workspace = &system->workspace[thread];
    const size_t nodes = space->nodes, span = system->span;
    double *second = workspace->spare + 2 * nodes;
    for (size_t own = 0; own < span; own += nodes) {
        differentiate(space, values + own, slopes + own, span, workspace->stage.scratch);
        for (int k = 0; model->diffuses && k < model->states; k++) {
            /* The slope along the axis is a polynomial, though that in the state need not be. */
            const double *x = space->node + k * nodes, *slope = slopes + k * span + own;
            double *curvature = slopes + model_noise_channel(model, k) * span + own;
            for (size_t j = 0; j < nodes; j++)
                curvature[j] = slope[j] * box_stretch(&space->box, k, x[j]);
            differentiate(space, curvature, second, nodes, workspace->stage.scratch);
            for (size_t j = 0; j < nodes; j++)
                curvature[j] = second[k * nodes + j] / box_stretch(&space->box, k, x[j]) -
                               box_bend(&space->box, k, x[j]) * slope[j];
        }
        for (int r = 0; model->regimes > 1 && r < model->regimes; r++)
            kernels()->combine(nodes, 1, values + r * nodes, -1, values + own,
                               slopes + model_switch_channel(model, r) * span + own);
    }
}

typedef struct {
    Collocation *system;
    const double *values;
    double precision, *residual;
    double square[MAX_DIMS];
    atomic_long unsolved;
    bool summed; /* `residual` starts as the values ahead, from the series */
} Evaluation;

static void prepare_player(void *context, int player, int thread) {
    const Evaluation *job = context;
    const Collocation *system = job->system;
    const Space *space = system->space;
    const double *values = player_part(system, job->values, player);
    double *scratch = system->workspace[thread].stage.scratch;
    const bool looks_ahead =
        system->step > 0 && !model_has_end(system->model); /* or else at later values */
    for (size_t own = 0; (looks_ahead || system->damping > 0) && own < system->span;
         own += space->nodes)
        space->ops->fit(space, values + own,
                        player_part(system, system->coefficients, player) + own, scratch);
    if (system->step == 0)
        collocation_slopes(system, values,
                           player_part(system, system->weight, player * system->columns), thread);
}

static void follow_given(const Collocation *system, CollocationWorkspace *workspace) {
    Stage *stage = &workspace->stage;
    Policy *given = &workspace->given;
    memcpy(given->regime, batch_regime(&stage->at), sizeof(Lanes));
    given->warm = 0;
    policy_controls(given, stage->at.count, batch_time(&stage->at), stage->at.x, stage->at.u);
    batch_evaluate(&stage->at);
    if (system->step > 0)
        stage_look_ahead(stage);
}

static void evaluate_chunk(void *context, int chunk, int thread) {
    Evaluation *job = context;
    const Collocation *system = job->system;
    const Model *model = system->model;
    CollocationWorkspace *workspace = &system->workspace[thread];
    Stage *stage = &workspace->stage;
    if (monitor_cancelled(system->monitor))
        return;
    const NodeRun run = collocation_enter(system, chunk, thread);
    const size_t first = run.first, nodes = system->span;
    const int count = run.count;
    if (stage->iterative || system->step > 0)
        lanes_load(model->controls, system->controls + first, nodes, count, stage->at.u);
    for (int i = 0; system->step == 0 && i < model->players; i++)
        lanes_load(model->channels,
                   player_part(system, system->weight, i * system->columns) + first, nodes, count,
                   stage->slope + i * model->channels);
    if (system->given) {
        follow_given(system, workspace);
    } else if (system->step > 0) {
        if (job->summed)
            small_step_solve(system, stage, run, job->residual);
        else
            stage_solve(stage, job->precision);
        workspace->lag = fmax(workspace->lag, stage->lag);
    } else {
        stage_solve_given_slope(stage);
    }
    if (stage->unsolved >= 0) { /* keep the old controls, as a start for the next trial */
        const long node =
            (long)run.node + stage->unsolved; /* the last, whichever thread comes first */
        for (long seen = job->unsolved; seen < node;)
            if (atomic_compare_exchange_weak(&job->unsolved, &seen, node))
                break;
        return;
    }
    /* The weights stay 0 under given controls, and backward induction has no use for them. */
    if (!system->given && !(system->step > 0 && model_has_end(model)))
        stage_sensitivity(stage, workspace->weight);
    for (int i = 0; i < model->players; i++) {
        stage_residual(stage, i, player_part(system, job->values, i) + first,
                       player_part(system, job->residual, i) + first);
        lanes_store(model->controls, workspace->weight + i * model->controls, count,
                    player_part(system, system->weight, i * system->columns) + first, nodes);
    }
    lanes_store(model->controls, stage->at.u, count, system->controls + first, nodes);
    lanes_store(model->channels, stage->at.rate, count, system->rate + first, nodes);
    lanes_store(model->all_influences, stage->at.rate_slope, count, system->rate_slope + first,
                nodes);
}

static void finish_player(void *context, int player, int thread) {
    Evaluation *job = context;
    Collocation *system = job->system;
    const size_t nodes = system->span, each = system->space->nodes;
    double *residual = player_part(system, job->residual, player);
    for (size_t own = 0; system->damping > 0 && own < nodes; own += each) {
        double *copy = system->workspace[thread].spare;
        memcpy(copy, player_part(system, system->coefficients, player) + own,
               each * sizeof(double));
        collocation_damp(system, copy, residual + own, thread);
    }
    for (size_t j = 0; system->inertia > 0 && j < nodes; j++)
        residual[j] += system->inertia * (player_part(system, system->target, player)[j] -
                                          player_part(system, job->values, player)[j]);
    system->mean[player] = collocation_normalise(system, player, residual);
    system->largest[player] = kernels()->largest(nodes, residual);
    system->round_off[player] = kernels()->largest(nodes, player_part(system, job->values, player));
    job->square[player] = kernels()->dot(nodes, residual, residual);
}

/* Round-off in a value is amplified by differentiation, or by division by the step. */
static double amplification(const Collocation *system) {
    const Space *space = system->space;
    const Model *model = system->model;
    double sum = system->inertia + (system->step > 0 ? 8 / system->step : model->discount);
    for (int k = 0; model->diffuses && k < model->states; k++)
        sum += kernels()->largest(
                   system->span, player_part(system, system->rate, model_noise_channel(model, k))) *
               pow(space->size[k], 4) / pow(box_width(&space->box, k), 2);
    for (int k = 0; k < space->box.dims; k++)
        sum += kernels()->largest(system->span, player_part(system, system->rate, k)) *
               space->size[k] * space->size[k] / box_width(&space->box, k);
    return 4 * DBL_EPSILON * sum;
}

void collocation_residual(Collocation *system, const double *values, double precision,
                          double *residual) {
    const Model *model = system->model;
    Evaluation job = {system, values, precision, residual, {0}, -1};
    system->evaluations++;
    parallel_for(model->players, system->threads, prepare_player, &job);
    job.summed = small_step_sum(system, values, precision, residual);
    parallel_for(system->chunks, system->threads, evaluate_chunk, &job);
    if (job.summed &&
        job.unsolved >= 0) { /* the value's bend may be what gives the stage a maximum */
        system->taylor.order = 0;
        collocation_residual(system, values, precision, residual);
        return;
    }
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
    system->norm = sqrt(square / (double)system->span / model->players);
}
