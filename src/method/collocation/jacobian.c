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
static void fit_triangle(Collocation *system, int k) {
    const Space *space = system->space;
    const Kernels *kernel = kernels();
    const Box box = box_coordinates(&space->box);
    const double *rate = player_part(system, system->rate, k),
                 *x = player_part(system, space->node, k);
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
    chebyshev_contraction_matrix(n, mean / pull, system->triangle[k]);
    kernel->combine((size_t)n * (size_t)n, -pull, system->triangle[k], 0, system->triangle[k],
                    system->triangle[k]);
    for (int l = 0; l < n; l++)
        system->triangle[k][l * (n + 1)] -= system->damping * mode_damping(l, n);
    const double nodes_crossed = system->step * kernel->largest(space->nodes, rate) * n / half;
    system->looks_ahead |= nodes_crossed > 0.15 || system->step * system->model->pace > 0.02;
}

void collocation_linearise(Collocation *system, double shift) {
    system->shift = shift;
    system->looks_ahead = false;
    for (int k = 0; k < system->model->states; k++)
        fit_triangle(system, k);
}

typedef struct {
    Collocation *system;
    const double *in;
    double *out; /* NULL to precondition only */
} Product;

static Rows node_rows(const Collocation *system, const double *rows, size_t first) {
    return (Rows){rows + first, system->space->nodes};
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

static void apply_to_slab(const Product *job, int player, size_t first, int thread) {
    const Collocation *system = job->system;
    const Space *space = system->space;
    const CollocationWorkspace *workspace = &system->workspace[thread];
    const double *direction = player_part(system, system->direction, player);
    space->ops->differentiate(space, direction, first, workspace->gradient, space->slab,
                              workspace->stage.scratch);
    const Jet change = {space->slab, direction + first, NULL, {workspace->gradient, space->slab}};
    bellman_apply(system->model, 0, &change, node_rows(system, system->rate, first), -system->shift,
                  change.here, player_part(system, job->out, player) + first);
    set_marginals(system, player, &change, first);
}

static void start_player(void *context, int player, int thread) {
    const Product *job = context;
    const Collocation *system = job->system;
    const Model *model = system->model;
    const Space *space = system->space;
    const CollocationWorkspace *workspace = &system->workspace[thread];
    const size_t nodes = space->nodes;
    double *direction = player_part(system, system->direction, player), *series = workspace->spare;
    if (monitor_cancelled(system->monitor))
        return;
    space->ops->fit(space, player_part(system, job->in, player), series, workspace->stage.scratch);
    space->ops->solve_triangular(space, (const double *const *)system->triangle,
                                 -model->discount - system->shift, series);
    series[0] = 0;
    kernels()->combine(nodes, model->payoff_scale[player], series, 0, series, series);
    space->ops->synthesise(space, series, direction, workspace->stage.scratch);
    if (!job->out)
        return;
    double *out = player_part(system, job->out, player);
    if (system->looks_ahead) {
        kernels()->combine(nodes, -system->shift, direction, 0, direction, out);
        memcpy(player_part(system, system->coefficients, player), series, nodes * sizeof(double));
    }
    for (size_t first = 0; !system->looks_ahead && first < nodes; first += space->slab)
        apply_to_slab(job, player, first, thread);
    if (system->damping > 0)
        collocation_damp(system, series, out, thread);
}

static void look_ahead_chunk(void *context, int chunk, int thread) {
    const Product *job = context;
    const Collocation *system = job->system;
    const Model *model = system->model;
    Stage *stage = &system->workspace[thread].stage;
    const size_t first = (size_t)chunk * LANES, nodes = system->space->nodes;
    const int count = stage->at.count = chunk_size(system->space, chunk);
    if (monitor_cancelled(system->monitor))
        return;
    lanes_load(model->states, system->space->node + first, nodes, count, stage->at.x);
    lanes_load(model->states, system->rate + first, nodes, count, stage->at.rate);
    stage_look_ahead(stage);
    for (int i = 0; i < model->players; i++) {
        double *out = player_part(system, job->out, i) + first;
        const Jet change = stage_jet(stage, i, player_part(system, system->direction, i) + first);
        bellman_apply(model, stage->step, &change, lanes_rows(stage->at.rate), 1, out, out);
        set_marginals(system, i, &change, first);
    }
}

static void finish_player(void *context, int player, int thread) {
    const Product *job = context;
    const Collocation *system = job->system;
    const Model *model = system->model;
    double *out = player_part(system, job->out, player);
    (void)thread;
    for (size_t first = 0; first < system->space->nodes; first += system->space->slab) {
        for (int c = 0; c < model->controls; c++) {
            const double *weight =
                player_part(system, system->weight, player * system->columns + c);
            /* By the envelope theorem a player's own control adds nothing, unless others answer it.
             */
            if (model->owner[c] != player || system->workspace->stage.iterative)
                kernels()->multiply_add(system->space->slab, weight + first,
                                        player_part(system, system->marginal, c) + first,
                                        out + first);
        }
    }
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
    parallel_for(system->model->players, system->threads, finish_player, &job);
    return !monitor_cancelled(system->monitor);
}
