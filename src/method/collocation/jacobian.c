/* The action of the collocation equations' Jacobian: the derivative of bellman/operator.h at every
 * node. A small step is linearised as continuous time, which costs nodes and not nodes squared. A
 * stage solved in closed form also leaves out how the value bends over one step. */
#include <math.h>
#include <string.h>

#include "approx/chebyshev.h"
#include "approx/kernels.h"
#include "base/parallel.h"
#include "method/collocation/collocation.h"

/* The preconditioner keeps, of each rate, only a (x_k - x*) fitted by least squares. On Chebyshev
 * coefficients that makes a Kronecker sum of upper triangular matrices. */
static void add_mean_noise(const Collocation *system, int regime, int k, double half) {
    const Space *space = system->space;
    const int n = space->size[k];
    const double *variance =
        player_part(system, system->rate, model_noise_channel(system->model, k)) +
        regime * space->nodes;
    double mean = 0;
    for (size_t j = 0; j < space->nodes; j++)
        mean += variance[j] /
                pow(half * box_stretch(&space->box, k, space->node[k * space->nodes + j]), 2) /
                (double)space->nodes;
    /* The second derivative of T_l has l (l^2 - m^2) of each T_m below it with l - m even; half, of
     * T_0. */
    for (int l = 2; l < n; l++)
        for (int m = l - 2; m >= 0; m -= 2)
            system->triangle[regime][k][m * n + l] += mean * l * (l * l - m * m) / (m ? 1 : 2);
}

static void fit_triangle(Collocation *system, int regime, int k) {
    const Space *space = system->space;
    const Kernels *kernel = kernels();
    const Box box = box_coordinates(&space->box);
    const double *rate = player_part(system, system->rate, k) + regime * space->nodes,
                 *x = space->node + k * space->nodes;
    const double nodes = (double)space->nodes, half = box_width(&box, k) / 2;
    double *t = system->workspace[0].spare;
    if (space->box.logarithmic[k]) {
        for (size_t j = 0; j < space->nodes; j++) {
            t[j] = box_coordinate(&space->box, k, x[j]);
            t[space->nodes + j] = rate[j] / box_stretch(&space->box, k, x[j]);
        }
        x = t;
        rate = t + space->nodes;
    }
    kernel->combine(space->nodes, 1 / half, x, -box_centre(&box, k) / half, system->ones, t);
    const double mean = kernel->dot(space->nodes, rate, system->ones) / nodes / half;
    const double fitted =
        kernel->dot(space->nodes, rate, t) / kernel->dot(space->nodes, t, t) / half;
    /* A rate that does not pull towards a point of the box would make the matrix ill-conditioned.
     */
    const double pull = fmax(fmax(-fitted, fabs(mean)), 0.1 * system->model->pace);
    const int n = space->size[k];
    chebyshev_contraction_matrix(n, mean / pull, system->triangle[regime][k]);
    kernel->combine((size_t)n * (size_t)n, -pull, system->triangle[regime][k], 0,
                    system->triangle[regime][k], system->triangle[regime][k]);
    for (int l = 0; l < n; l++)
        system->triangle[regime][k][l * (n + 1)] -= system->damping * mode_damping(l, n);
    if (system->model->diffuses)
        add_mean_noise(system, regime, k, half);
    const double nodes_crossed = system->step * kernel->largest(space->nodes, rate) * n / half;
    system->looks_ahead |= nodes_crossed > 0.15 || system->step * system->model->pace > 0.02;
}

void collocation_linearise(Collocation *system, double shift) {
    system->shift = shift;
    const Model *model = system->model;
    const size_t nodes = system->space->nodes;
    system->shift += system->inertia;
    system->looks_ahead = system->workspace->stage.averages || (system->led && system->step > 0);
    for (int r = 0; r < model->regimes; r++) {
        for (int k = 0; k < model->states; k++)
            fit_triangle(system, r, k);
        system->leaving[r] = 0;
        for (int to = 0; model->regimes > 1 && to < model->regimes; to++)
            system->leaving[r] +=
                kernels()->dot(nodes,
                               player_part(system, system->rate, model_switch_channel(model, to)) +
                                   r * nodes,
                               system->ones) /
                (double)nodes;
    }
}

typedef struct {
    Collocation *system;
    const double *in;
    double *out; /* NULL to precondition only */
} Product;

static Rows node_rows(const Collocation *system, const double *rows, size_t first) {
    return (Rows){rows + first, system->span};
}

/* Sets what a change in a player's value adds to the marginal values of its own controls. */
static void set_marginals(const Collocation *system, int player, const Jet *change, size_t first) {
    for (int c = 0; c < system->model->controls; c++) {
        if (system->model->owner[c] != player)
            continue;
        double *marginal = player_part(system, system->marginal, c) + first;
        memset(marginal, 0, change->count * sizeof(double));
        bellman_marginal(system->model, c, change, node_rows(system, system->rate_slope, first),
                         marginal);
    }
}

/* Points that are differentiated together. Second derivatives and other regimes need all of them.
 */
static size_t slab_of(const Collocation *system) {
    return model_has_chance(system->model) ? system->span : system->space->slab;
}

static void apply_to_slab(const Product *job, int player, size_t first, int thread) {
    const Collocation *system = job->system;
    const Space *space = system->space;
    const CollocationWorkspace *workspace = &system->workspace[thread];
    const double *direction = player_part(system, system->direction, player);
    const size_t count = slab_of(system);
    if (model_has_chance(system->model))
        collocation_slopes(system, direction, workspace->gradient, thread);
    else
        space->ops->differentiate(space, direction, first, workspace->gradient, count,
                                  workspace->stage.scratch);
    const Jet change = {count,
                        direction + first,
                        NULL,
                        {workspace->gradient, count},
                        bellman_impatience(system->model, player)};
    bellman_apply(system->model, 0, &change, node_rows(system, system->rate, first), -system->shift,
                  change.here, player_part(system, job->out, player) + first);
    set_marginals(system, player, &change, first);
}

/* Sets one regime's part of `direction`, and leaves its series in the workspace. */
static void precondition_sheet(const Product *job, int player, int regime, int thread) {
    const Collocation *system = job->system;
    const Model *model = system->model;
    const Space *space = system->space;
    const CollocationWorkspace *workspace = &system->workspace[thread];
    const size_t own = (size_t)regime * space->nodes;
    double *series = workspace->spare;
    space->ops->fit(space, player_part(system, job->in, player) + own, series,
                    workspace->stage.scratch);
    space->ops->solve_triangular(
        space, (const double *const *)system->triangle[regime],
        -model->discounts[player] - system->shift - system->leaving[regime], series);
    if (model->regimes == 1 && system->inertia == 0)
        series[0] = 0;
    kernels()->combine(space->nodes, model->payoff_scale[player], series, 0, series, series);
    space->ops->synthesise(space, series, player_part(system, system->direction, player) + own,
                           workspace->stage.scratch);
}

static void start_player(void *context, int player, int thread) {
    const Product *job = context;
    const Collocation *system = job->system;
    const size_t nodes = system->space->nodes;
    double *direction = player_part(system, system->direction, player),
           *series = system->workspace[thread].spare;
    double *coefficients = player_part(system, system->coefficients, player);
    if (monitor_cancelled(system->monitor))
        return;
    for (int r = 0; r < system->model->regimes; r++) {
        precondition_sheet(job, player, r, thread);
        if (job->out && (system->looks_ahead || system->damping > 0))
            memcpy(coefficients + r * nodes, series, nodes * sizeof(double));
    }
    if (!job->out)
        return;
    double *out = player_part(system, job->out, player);
    if (system->led && system->step == 0)
        collocation_slopes(
            system, direction,
            player_part(system, system->direction_slopes, player * system->model->channels),
            thread);
    if (system->looks_ahead)
        kernels()->combine(system->span, -system->shift, direction, 0, direction, out);
    for (size_t first = 0; !system->looks_ahead && first < system->span; first += slab_of(system))
        apply_to_slab(job, player, first, thread);
    for (size_t own = 0; system->damping > 0 && own < system->span; own += nodes) {
        memcpy(series, coefficients + own, nodes * sizeof(double));
        collocation_damp(system, series, out + own, thread);
    }
}

/* The means over the outcomes depend on the controls themselves, and not only on the mean rates. */
static void average_change(const Collocation *system, Stage *stage, NodeRun run) {
    const Model *model = system->model;
    lanes_load(model->controls, system->controls + run.first, system->span, run.count, stage->at.u);
    stage->linear = true;
    stage_look_ahead(stage);
    stage->linear = false;
    for (int c = 0; c < model->controls; c++)
        lanes_store(1, &stage->marginal[model->owner[c] * model->controls + c], run.count,
                    player_part(system, system->marginal, c) + run.first, 0);
}

static void look_ahead_chunk(void *context, int chunk, int thread) {
    const Product *job = context;
    const Collocation *system = job->system;
    const Model *model = system->model;
    Stage *stage = &system->workspace[thread].stage;
    if (monitor_cancelled(system->monitor))
        return;
    const NodeRun run = collocation_enter(system, chunk, thread);
    const size_t first = run.first;
    if (stage->averages) {
        average_change(system, stage, run);
    } else {
        lanes_load(model->states, system->rate + first, system->span, run.count, stage->at.rate);
        stage_look_ahead(stage);
    }
    for (int i = 0; i < model->players; i++) {
        double *out = player_part(system, job->out, i) + first;
        const Jet change = stage_jet(stage, i, player_part(system, system->direction, i) + first);
        bellman_apply(model, stage->step, &change, lanes_rows(stage->at.rate), 1, out, out);
        if (!stage->averages)
            set_marginals(system, i, &change, first);
    }
}

/* What the direction changes through the controls, where a leader's answer every player's values.
 */
static void lead_chunk(void *context, int chunk, int thread) {
    const Product *job = context;
    const Collocation *system = job->system;
    const Model *model = system->model;
    CollocationWorkspace *workspace = &system->workspace[thread];
    Stage *stage = &workspace->stage;
    const NodeRun run = collocation_enter(system, chunk, thread);
    const int n = model->controls;
    lanes_load(n, system->controls + run.first, system->span, run.count, stage->at.u);
    if (system->step == 0)
        lanes_load(model->players * model->channels, system->direction_slopes + run.first,
                   system->span, run.count, stage->slope);
    for (int i = 0; i < model->players; i++)
        lanes_load(n, player_part(system, system->weight, i * system->columns) + run.first,
                   system->span, run.count, workspace->weight + i * n);
    stage->linear = true;
    static_game_refresh(stage);
    batch_margins(&stage->at);
    for (int index = 0; index < leader_views(stage); index++) {
        leader_view(stage, index, workspace->weight, &workspace->view);
        for (int c = 0; c < n; c++) {
            Lanes marginal;
            stage_marginal(stage, workspace->view.whose[c], c, marginal);
            for (int e = 0; e < model->players * run.count; e++) {
                const int i = e / run.count, j = e % run.count;
                const double change = workspace->view.weight[i * n + c][j] * marginal[j];
                player_part(system, job->out, i)[run.first + j] += isfinite(change) ? change : 0;
            }
        }
    }
    stage->linear = false;
}

static void finish_player(void *context, int player, int thread) {
    const Product *job = context;
    const Collocation *system = job->system;
    const Model *model = system->model;
    double *out = player_part(system, job->out, player);
    (void)thread;
    const double *weight[MAX_DIMS], *marginal[MAX_DIMS];
    int terms = 0;
    for (int c = 0; !system->led && c < model->controls; c++) {
        /* By the envelope theorem a player's own control adds nothing, unless others answer it. */
        if (model->owner[c] == player && !system->workspace->stage.iterative)
            continue;
        weight[terms] = player_part(system, system->weight, player * system->columns + c);
        marginal[terms++] = player_part(system, system->marginal, c);
    }
    if (terms)
        kernels()->multiply_add_all(system->span, terms, weight, marginal, out);
    collocation_normalise(system, player, out);
}

void collocation_precondition(Collocation *system, const double *in) {
    Product job = {system, in, NULL};
    parallel_for(system->model->players, system->threads, start_player, &job);
}

bool collocation_product(void *context, const double *in, double *out) {
    Collocation *system = context;
    Product job = {system, in, out};
    system->products++;
    parallel_for(system->model->players, system->threads, start_player, &job);
    if (system->looks_ahead)
        parallel_for(system->chunks, system->threads, look_ahead_chunk, &job);
    if (system->led)
        parallel_for(system->chunks, system->threads, lead_chunk, &job);
    parallel_for(system->model->players, system->threads, finish_player, &job);
    return !monitor_cancelled(system->monitor);
}
