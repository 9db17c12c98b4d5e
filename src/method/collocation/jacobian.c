/* The action of the collocation equations' Jacobian:
 *
 *     (J v)_i = rate . grad v_i - rho v_i + sum over c of weight_ic marginal_c,
 *
 * where marginal_c is the change that v makes in the marginal value of control c to its owner. With
 * a large step the first two terms are (delta v_i(next) - v_i) / h, and gradients are taken at
 * next. */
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
    const double *rate = player_part(system, system->rate, k), nodes = (double)space->nodes;
    const double half = box_width(&space->box, k) / 2;
    double *t = system->workspace[0].spare;
    kernel->combine(space->nodes, 1 / half, player_part(system, space->node, k),
                    -box_centre(&space->box, k) / half, system->ones, t);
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

static void add_transport(const Product *job, int player, size_t first, int thread) {
    const Collocation *system = job->system;
    const Model *model = system->model;
    const Space *space = system->space;
    const CollocationWorkspace *workspace = &system->workspace[thread];
    const size_t slab = space->slab;
    space->ops->differentiate(space, player_part(system, system->direction, player), first,
                              workspace->gradient, slab, workspace->stage.scratch);
    for (int k = 0; k < model->states; k++)
        kernels()->multiply_add(slab, player_part(system, system->rate, k) + first,
                                workspace->gradient + (size_t)k * slab,
                                player_part(system, job->out, player) + first);
    for (int e = 0; e < model->influences; e++) {
        const Influence influence = model->influence[e];
        if (model->owner[influence.control] == player)
            kernels()->multiply_add(slab, player_part(system, system->rate_slope, e) + first,
                                    workspace->gradient + (size_t)influence.state * slab,
                                    player_part(system, system->marginal, influence.control) +
                                        first);
    }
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
    const double own = system->looks_ahead ? 1 / system->step : model->discount;
    for (size_t first = 0; first < nodes; first += space->slab) {
        kernels()->combine(space->slab, -own - system->shift, direction + first, 0,
                           direction + first, out + first);
        for (int c = 0; c < model->controls; c++)
            if (model->owner[c] == player)
                memset(player_part(system, system->marginal, c) + first, 0,
                       space->slab * sizeof(double));
        if (!system->looks_ahead)
            add_transport(job, player, first, thread);
    }
    if (system->looks_ahead)
        memcpy(player_part(system, system->coefficients, player), series, nodes * sizeof(double));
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
        kernels()->combine((size_t)count, 1, out, stage->delta / stage->step, stage->value[i], out);
    }
    for (int e = 0; e < model->influences; e++) {
        const Influence influence = model->influence[e];
        kernels()->multiply_add(
            (size_t)count, player_part(system, system->rate_slope, e) + first,
            stage->slope[model->owner[influence.control] * model->states + influence.state],
            player_part(system, system->marginal, influence.control) + first);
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
            /* By the envelope theorem, a player's own separable control adds nothing. */
            if (model->owner[c] != player || !model->ops->respond)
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
