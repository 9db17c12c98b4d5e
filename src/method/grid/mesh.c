#include "method/grid/mesh.h"

#include <string.h>

#include "base/parallel.h"

enum { FEWEST_PARALLEL_NODES = 700 };
/* What one control costs at one node, beside the formulas: see method/work.h. */
static const double CONTROL_WORK = 2.5e-7;

static int row_width_of_one_view(const Model *model, double step, int cells) {
    if (model->players == 1 && model_has_chance(model))
        return chain_row_width(model, step, cells);
    if (step > 0 && model_has_chance(model)) /* a cubic spans twice as many nodes along an axis */
        return 2 * model->states +
               (int)fmin(ldexp(chain_row_width(model, step, cells), model->states),
                         model->regimes * pow(cells + 1, model->states));
    const int along = model->players > 1 ? 4 : 2;
    return 2 * model->states + model->regimes + (step > 0 ? (int)pow(along, model->states) : 0);
}

int mesh_row_width(const Model *model, double step, int cells) {
    const int width = row_width_of_one_view(model, step, cells);
    if (step == 0 || !model_leader_matters(model, step))
        return width;
    return (int)fmin(width * (1 + 2.0 * leader_controls(model, NULL)),
                     model->regimes * pow(cells + 1, model->states));
}

void mesh_init(Mesh *mesh, Rules *rules, const Monitor *monitor, Pool *pool) {
    const Model *model = rules->model;
    const Space *space = rules->space;
    const size_t sites = space->nodes * (size_t)model->regimes,
                 unknowns = sites * (size_t)model->players;
    Stencil around_start;
    lattice_stencil(space, model->initial, false, &around_start);
    *mesh = (Mesh){
        .model = model,
        .space = space,
        .monitor = monitor,
        .scheme = model->players > 1 ? viscous_scheme : upwind_scheme,
        .step = rules->step,
        .viscosity = 1,
        .threads = space->nodes < FEWEST_PARALLEL_NODES ? 1 : monitor->threads,
        .sites = sites,
        .values = rules->coefficients,
        .controls = rules->control,
        .residual = pool_doubles(pool, unknowns),
        .scale = pool_doubles(pool, unknowns),
        .anchor = around_start.node[0],
    };
    chain_init(&mesh->chain, model, space, rules->step, pool);
    block_matrix_init(&mesh->jacobian, (int)sites, model->players,
                      mesh_row_width(model, rules->step, space->size[0] - 1), pool);
    mesh->patch = pool_take(pool, (size_t)mesh->threads, sizeof(Patch));
    for (int t = 0; mesh->patch && t < mesh->threads; t++) {
        rules_stage(rules, &mesh->patch[t].stage, pool);
        leader_view_init(&mesh->patch[t].view, model, pool);
        mesh->patch[t].stage.outcomes = mesh->chain.outcomes;
        mesh->patch[t].weight = pool_lanes(pool, (size_t)model->players * (size_t)model->controls);
    }
}

double mesh_allowed_outflow(const Mesh *mesh, int axis, bool upper) {
    const Box *box = &mesh->space->box;
    return box->logarithmic[axis] && !upper ? (mesh->model->discount + 1 / mesh->model->end_time) *
                                                  box_distance(box, axis, box->lower[axis])
                                            : 0;
}

void mesh_add_transport(Mesh *mesh, int node, const double *rate, Stencil *stencil) {
    const Model *model = mesh->model;
    const int own = stencil->count++;
    double here[MAX_STENCIL], row[MAX_STENCIL], rates[MAX_LATTICE_DIMS][MAX_STENCIL];
    stencil->node[own] = node;
    stencil->weight[own] = 0;
    for (int m = 0; m <= own; m++)
        here[m] = m == own;
    for (int k = 0; k < model->states; k++) {
        stencil->slope[k][own] = 0;
        for (int m = 0; m <= own; m++)
            rates[k][m] = rate[k];
    }
    const Jet unit = {
        (size_t)stencil->count, here, stencil->weight, {stencil->slope[0], MAX_STENCIL}};
    if (model_has_chance(model)) { /* whose further channels the scheme adds */
        for (int m = 0; m <= own; m++) {
            row[m] = -model->discount * here[m];
            for (int k = 0; k < model->states; k++)
                row[m] += rate[k] * stencil->slope[k][m];
        }
    } else {
        bellman_apply(model, mesh->step, &unit, (Rows){rates[0], MAX_STENCIL}, 0, here, row);
    }
    block_matrix_clear_row(&mesh->jacobian, node);
    for (int m = 0; m <= own; m++) {
        double *block = block_matrix_at(&mesh->jacobian, node, stencil->node[m]);
        for (int i = 0; i < model->players; i++)
            block[i * (model->players + 1)] +=
                row[m] -
                bellman_impatience(model, i) * (mesh->step > 0 ? stencil->weight : here)[m];
    }
}

typedef struct {
    Mesh *mesh;
    atomic_int unsolved;
} Evaluation;

static void add_inertia(Mesh *mesh, int site) {
    const int n = mesh->model->players;
    double *block = block_matrix_at(&mesh->jacobian, site, site);
    for (int i = 0; i < n; i++) {
        const size_t e = i * mesh->sites + site;
        mesh->residual[site * n + i] += mesh->inertia * (mesh->later[e] - mesh->values[e]);
        block[i * (n + 1)] -= mesh->inertia;
    }
}

static void evaluate_patch(void *context, int index, int thread) {
    Evaluation *job = context;
    Mesh *mesh = job->mesh;
    const Model *model = mesh->model;
    Patch *patch = &mesh->patch[thread];
    Batch *at = &patch->stage.at;
    if (monitor_cancelled(mesh->monitor))
        return;
    patch->first = chain_load(&mesh->chain, index, mesh->time, mesh->controls, at);
    const int lane = mesh->scheme(mesh, patch);
    if (lane >= 0) { /* the last, whichever thread comes first */
        for (int seen = job->unsolved; seen < patch->first + lane;)
            if (atomic_compare_exchange_weak(&job->unsolved, &seen, patch->first + lane))
                break;
        return;
    }
    lanes_store(model->controls, at->u, at->count, mesh->controls + patch->first, mesh->sites);
    for (int j = 0; mesh->inertia > 0 && j < at->count; j++)
        add_inertia(mesh, patch->first + j);
    for (int i = 0; i < model->players; i++)
        for (int j = 0; j < at->count; j++)
            mesh->scale[(patch->first + j) * model->players + i] = at->payoff[i][j];
}

/* Towards a singular end payoffs grow without bound, so each residual is set against its own. */
static double normalise(Mesh *mesh, int player) {
    const int n = mesh->model->players;
    const double payoff = mesh->scale[mesh->anchor * n + player];
    double square = 0;
    mesh->at_anchor[player] = mesh->residual[mesh->anchor * n + player];
    mesh->largest[player] =
        mesh->gain / fmax(mesh->model->payoff_scale[player], 1e-6 * fabs(payoff));
    for (size_t e = (size_t)player; e < mesh->sites * (size_t)n; e += (size_t)n) {
        mesh->scale[e] =
            fmax(mesh->model->payoff_scale[player], 0.1 * fabs(mesh->scale[e] - payoff));
        mesh->residual[e] = (mesh->residual[e] - mesh->at_anchor[player]) / mesh->scale[e];
        mesh->largest[player] = worse(mesh->largest[player], fabs(mesh->residual[e]));
        square += mesh->residual[e] * mesh->residual[e];
    }
    return square;
}

double mesh_evaluate(Mesh *mesh) {
    const int nodes = (int)mesh->sites;
    Evaluation job = {mesh, -1};
    parallel_for(chain_batches(&mesh->chain), mesh->threads, evaluate_patch, &job);
    mesh->work += CONTROL_WORK * nodes * mesh->model->controls * mesh->chain.outcomes.count *
                  (mesh->step > 0 ? 1 + mesh->model->states : 1);
    for (int t = 0; t < mesh->threads; t++) {
        mesh->work += mesh->patch[t].stage.at.work;
        mesh->patch[t].stage.at.work = 0;
    }
    mesh->unsolved = job.unsolved;
    if (mesh->unsolved >= 0 || monitor_cancelled(mesh->monitor))
        return mesh->norm = NAN;
    double square = 0;
    for (int i = 0; i < mesh->model->players; i++)
        square += normalise(mesh, i);
    return mesh->norm = sqrt(square / nodes / mesh->model->players);
}
