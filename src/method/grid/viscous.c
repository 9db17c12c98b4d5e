/* Where a player meets a bound, the coupled equations are of mixed type: rules can jump, and there
 * can be many solutions. A little noise picks one. Its strength is in proportion to the spacing, so
 * the answers tend to the limit of vanishing noise, at first order. */
#include <string.h>

#include "method/grid/mesh.h"

/* The viscosity is this times a typical speed times the spacing. Fitted as the least that lets
 * Newton's method converge: the first to pollution games, the second to the lake and the asset. */
static const double SEPARABLE_VISCOSITY = 0.15, GENERAL_VISCOSITY = 0.3;

static double viscosity_along(const Mesh *mesh, const Batch *at, int axis) {
    const Model *model = mesh->model;
    double speed = 0;
    for (int e = 0; model->ops->respond && e < model->influences; e++)
        speed = fmax(speed, SEPARABLE_VISCOSITY * fabs(at->rate_slope[e][0]) *
                                model->control_scale[model->influence[e].control]);
    if (speed == 0)
        speed = GENERAL_VISCOSITY * model->pace *
                (mesh->space->box.logarithmic[axis] ? 1 : model->state_scale[axis]);
    return mesh->viscosity * speed * lattice_spacing(mesh->space, axis);
}

static void stencil_at(const Mesh *mesh, const Lanes *x, int lane, int sheet, Stencil *stencil) {
    double point[MAX_LATTICE_DIMS];
    for (int k = 0; k < mesh->model->states; k++)
        point[k] = x[k][lane];
    lattice_stencil(mesh->space, point, true, stencil);
    for (int m = 0; m < stencil->count; m++)
        stencil->node[m] += sheet;
}

/* What a channel of chance multiplies, as weights on three sites. */
typedef struct {
    int site[3];
    double weight[3];
} Difference;

static Difference difference_for(const Mesh *mesh, int site, int channel) {
    const Model *model = mesh->model;
    const Space *space = mesh->space;
    const int nodes = (int)space->nodes, node = site % nodes, axis = channel - model->states;
    if (!model->diffuses || axis >= model->states)
        return (Difference){{site, (channel - model_switch_channel(model, 0)) * nodes + node, site},
                            {-1, 1, 0}};
    const int stride = lattice_stride(space, axis), index = lattice_index(space, node, axis),
              inward = stride * ((index == 0) - (index == space->size[axis] - 1));
    double bend[2];
    if (inward && chain_has_wall(&mesh->chain, axis, inward < 0)) {
        chain_bend(&mesh->chain, node, axis, bend);
        return (Difference){{site, site + inward, site},
                            {-bend[0] - bend[1], bend[0] + bend[1], 0}};
    }
    chain_bend(&mesh->chain, node + inward, axis, bend);
    return (Difference){{site + inward - stride, site + inward, site + inward + stride},
                        {bend[0], -bend[0] - bend[1], bend[1]}};
}

static void take_chance(const Mesh *mesh, Patch *patch) {
    const Model *model = mesh->model;
    for (int k = model->states; k < model->channels; k++) {
        for (int j = 0; j < patch->stage.at.count; j++) {
            const Difference d = difference_for(mesh, patch->first + j, k);
            for (int i = 0; i < model->players; i++) {
                const double *v = mesh->values + i * mesh->sites;
                patch->stage.slope[i * model->channels + k][j] =
                    d.weight[0] * (v[d.site[0]] - v[d.site[1]]) +
                    d.weight[2] * (v[d.site[2]] - v[d.site[1]]);
            }
        }
    }
}

/* The derivative of one such channel's term, with the responses of the controls that move it. */
static void add_channel(Mesh *mesh, const Patch *patch, int lane, int channel,
                        bool only_responses) {
    const Model *model = mesh->model;
    const Batch *at = &patch->stage.at;
    const int n = model->players;
    const Difference d = difference_for(mesh, patch->first + lane, channel);
    for (int m = 0; m < 3; m++) {
        double *block = block_matrix_at(&mesh->jacobian, patch->first + lane, d.site[m]);
        for (int i = 0; !only_responses && i < n; i++)
            block[i * (n + 1)] += at->rate[channel][lane] * d.weight[m];
        for (int e = model->influences; e < model->all_influences; e++) {
            const int c = model->influence[e].control;
            for (int i = 0; model->influence[e].state == channel && i < n; i++) {
                const double response =
                    patch->view.weight[i * model->controls + c][lane] * at->rate_slope[e][lane];
                block[i * n + patch->view.whose[c]] +=
                    isfinite(response) ? response * d.weight[m] : 0;
            }
        }
    }
}

static void solve_stage(const Mesh *mesh, Stage *stage, const Stencil *stencil) {
    const Model *model = mesh->model;
    if (mesh->step > 0) {
        stage_solve(stage, 1e-12);
        return;
    }
    for (int i = 0; i < model->players; i++)
        for (int k = 0; k < model->states; k++)
            for (int j = 0; j < stage->at.count; j++)
                stage->slope[i * model->channels + k][j] =
                    stencil_sum(&stencil[j], stencil[j].slope[k], mesh->values + i * mesh->sites);
    stage_add_toll(stage);
    stage_solve_given_slope(stage);
}

static bool is_wall(const Mesh *mesh, int axis, bool upper) {
    const Box *box = &mesh->space->box;
    const Model *model = mesh->model;
    return upper ? box->endless_above[axis] ||
                       (model->wall_above[axis] && box->upper[axis] == model->box.upper[axis])
                 : box->endless_below[axis] ||
                       (model->wall_below[axis] && box->lower[axis] == model->box.lower[axis]);
}

/* How much faster than is allowed the state leaves through a wall, signed as its rate. */
static double excess_rate(const Mesh *mesh, const Patch *patch, int axis, int lane) {
    const Batch *at = &patch->stage.at;
    const Box *box = &mesh->space->box;
    const double x = at->x[axis][lane], rate = at->rate[axis][lane];
    const bool upper = rate > 0;

    const double room = upper ? box->upper[axis] - x : x - box->lower[axis];
    if (!is_wall(mesh, axis, upper) || (mesh->step == 0 && room > 1e-12 * fabs(x)))
        return 0;
    const double allowed =
        mesh_allowed_outflow(mesh, axis, upper) + (mesh->step > 0 ? room / mesh->step : 0);
    return copysign(fmax(fabs(rate) - allowed, 0), rate);
}

static bool is_steered(const Model *model, int axis) {
    for (int e = 0; e < model->influences; e++)
        if (model->influence[e].state == axis)
            return true;
    return false;
}

/* At a wall every player faces the same toll on the state's motion: the least that stops it. The
 * search halves a bracket in the toll's logarithm. Sets `held` in the lanes that need one. */
static void hold_at_wall(const Mesh *mesh, Patch *patch, const Stencil *stencil, int axis,
                         Lanes *toll, bool *held) {
    enum { HALVINGS = 36, LOG_RANGE = 40 };
    Stage *stage = &patch->stage;
    const Model *model = mesh->model;
    Lanes sign = {0}, centre = {0};
    bool any = false;
    for (int j = 0; j < stage->at.count; j++) {
        sign[j] = excess_rate(mesh, patch, axis, j);
        any |= held[j] = sign[j] != 0;
    }
    for (int round = 0; any && is_steered(model, axis) && round <= HALVINGS; round++) {
        for (int j = 0; j < stage->at.count; j++) {
            const double unit =
                1 / (model->pace * box_length(&mesh->space->box, axis, stage->at.x[axis][j],
                                              model->state_scale[axis]));
            toll[axis][j] = held[j] ? -copysign(unit * exp(centre[j]), sign[j]) : 0;
        }
        stage->toll = toll;
        solve_stage(mesh, stage, stencil);
        for (int j = 0; j < stage->at.count; j++)
            centre[j] +=
                ldexp(excess_rate(mesh, patch, axis, j) * sign[j] > 0 ? LOG_RANGE : -LOG_RANGE,
                      -round - 2);
    }
}

/* The players' responses: the second term of the derivative in bellman/operator.h. */
static void add_responses(Mesh *mesh, const Patch *patch, int lane, const Stencil *stencil,
                          const bool *held) {
    const Model *model = mesh->model;
    const Stage *stage = &patch->stage;
    for (int m = 0; m < stencil->count; m++) {
        double *block = block_matrix_at(&mesh->jacobian, patch->first + lane, stencil->node[m]);
        for (int e = 0; e < model->influences; e++) {
            const int c = model->influence[e].control, k = model->influence[e].state;
            const double marginal = held[k]
                                        ? 0
                                        : stage->delta[patch->view.whose[c]] *
                                              stage->at.rate_slope[e][lane] * stencil->slope[k][m];
            for (int i = 0; marginal != 0 && i < model->players; i++) {
                const double weight = patch->view.weight[i * model->controls + c][lane];
                block[i * model->players + patch->view.whose[c]] +=
                    isfinite(weight * marginal) ? weight * marginal : 0;
            }
        }
    }
}

/* At a face the second difference is its neighbour's, so that quadratics stay exact.  */
static void add_noise(Mesh *mesh, int node, int axis, double viscosity) {
    const Space *space = mesh->space;
    const int n = mesh->model->players, stride = lattice_stride(space, axis),
              index = lattice_index(space, node, axis);
    const int middle = node + stride * ((index == 0) - (index == space->size[axis] - 1));
    const double strength =
        viscosity / (lattice_spacing(space, axis) * lattice_spacing(space, axis));
    for (int side = -1; side <= 1; side++) {
        double *block = block_matrix_at(&mesh->jacobian, node, middle + side * stride);
        for (int i = 0; i < n; i++)
            block[i * (n + 1)] += side ? strength : -2 * strength;
    }
    for (int i = 0; i < n; i++) {
        const double *v = mesh->values + i * mesh->sites + middle;
        mesh->residual[node * n + i] += strength * ((v[stride] - v[0]) - (v[0] - v[-stride]));
    }
}

/* A state that sticks to its wall can have a singular value there, which the neighbour's second
 * difference would drive away for ever. So the noise is no more than the drift carries off. */
static double noise_at_wall(const Mesh *mesh, const Batch *at, int lane, int node, int axis) {
    const int index = lattice_index(mesh->space, node, axis);
    const bool upper = index == mesh->space->size[axis] - 1;
    if ((index > 0 && !upper) || !is_wall(mesh, axis, upper))
        return INFINITY;
    const double inward = (upper ? -1 : 1) * at->rate[axis][lane] /
                          box_stretch(&mesh->space->box, axis, at->x[axis][lane]);
    return fmax(inward, 0) * lattice_spacing(mesh->space, axis);
}

static void write_row(Mesh *mesh, const Patch *patch, int lane, Stencil *stencil, const bool *held,
                      const double *viscosity) {
    const Model *model = mesh->model;
    const Stage *stage = &patch->stage;
    const int node = patch->first + lane;
    double rate[MAX_LATTICE_DIMS];
    for (int k = 0; k < model->states; k++)
        rate[k] = stage->at.rate[k][lane];
    if (mesh->step > 0)
        stencil_at(mesh, stage->next, lane, 0, stencil);
    mesh_add_transport(mesh, node, rate, stencil);
    add_responses(mesh, patch, lane, stencil, held);
    for (int k = model->states; k < model->channels; k++)
        add_channel(mesh, patch, lane, k, false);
    for (int k = 0; k < model->states; k++)
        add_noise(mesh, node, k,
                  fmin(viscosity[k], noise_at_wall(mesh, &stage->at, lane, node, k)));
}

/* One outcome's share of a row, through the values of the regime in which the step ends. */
static void add_outcome(Mesh *mesh, const Patch *patch, int lane, const Stencil *stencil,
                        int regime, double probability, bool only_responses) {
    const Model *model = mesh->model;
    const Batch *at = &patch->stage.at;
    const int n = model->players, own = (int)batch_regime(at)[lane];
    const double chance = chain_switch(&mesh->chain, at, lane, regime), *delta = patch->stage.delta;
    for (int m = 0; m < stencil->count; m++) {
        double *block = block_matrix_at(&mesh->jacobian, patch->first + lane,
                                        regime * (int)mesh->space->nodes + stencil->node[m]);
        for (int i = 0; !only_responses && i < n; i++)
            block[i * (n + 1)] += probability * delta[i] * chance * stencil->weight[m] / mesh->step;
        for (int e = 0; e < model->all_influences; e++) {
            const int c = model->influence[e].control, k = model->influence[e].state;
            const int share = (k == model_switch_channel(model, regime)) - (regime == own);
            const double marginal =
                probability * delta[patch->view.whose[c]] * at->rate_slope[e][lane] *
                (k < model->states ? chance * stencil->slope[k][m] : share * stencil->weight[m]);
            for (int i = 0; i < n; i++) {
                const double response =
                    patch->view.weight[i * model->controls + c][lane] * marginal;
                block[i * n + patch->view.whose[c]] += isfinite(response) ? response : 0;
            }
        }
    }
}

static void add_outcomes(Mesh *mesh, Patch *patch, bool only_responses) {
    const Model *model = mesh->model;
    Batch *at = &patch->stage.at;
    for (int q = 0; q < mesh->chain.outcomes.count; q++) {
        const double probability = chain_draw(&mesh->chain, q, at);
        batch_margins(at);
        for (int j = 0; j < at->count; j++) {
            Stencil stencil;
            double next[MAX_LATTICE_DIMS];
            for (int k = 0; k < model->states; k++)
                next[k] = at->x[k][j] + mesh->step * at->rate[k][j];
            lattice_stencil(mesh->space, next, true, &stencil);
            for (int r = 0; r < model->regimes; r++)
                add_outcome(mesh, patch, j, &stencil, r, probability, only_responses);
        }
    }
}

/* With a step and chance the stage takes the means, and knows of no walls. */
static int averaged_scheme(Mesh *mesh, Patch *patch) {
    const Model *model = mesh->model;
    const int n = model->players;
    Stage *stage = &patch->stage;
    Batch *at = &stage->at;
    stage_solve(stage, 1e-12);
    if (stage->unsolved >= 0)
        return stage->unsolved;
    for (int i = 0; i < n; i++) {
        Lanes residual;
        stage_residual(stage, i, mesh->values + i * mesh->sites + patch->first, residual);
        for (int j = 0; j < at->count; j++)
            mesh->residual[(patch->first + j) * n + i] = residual[j];
    }
    if (model_has_end(model)) /* then there is nothing to solve */
        return -1;
    stage_sensitivity(stage, patch->weight);
    for (int site = patch->first; site < patch->first + at->count; site++) {
        block_matrix_clear_row(&mesh->jacobian, site);
        for (int i = 0; i < n; i++)
            block_matrix_at(&mesh->jacobian, site, site)[i * (n + 1)] = -1 / mesh->step;
        for (int k = 0; k < model->states; k++)
            add_noise(mesh, site, k, viscosity_along(mesh, at, k));
    }
    for (int index = 0; index < leader_views(stage); index++) {
        leader_view(stage, index, patch->weight, &patch->view);
        add_outcomes(mesh, patch, index > 0);
        batch_reset_shocks(at);
    }
    leader_view_finish(stage, &patch->view);
    batch_evaluate(at);
    return -1;
}

/* The views after the first. */
static void add_leader(Mesh *mesh, Patch *patch, Stencil *stencil, bool held[][MAX_LATTICE_DIMS]) {
    Stage *stage = &patch->stage;
    for (int index = 1; index < leader_views(stage); index++) {
        leader_view(stage, index, patch->weight, &patch->view);
        for (int j = 0; j < stage->at.count; j++) {
            if (mesh->step > 0 && batch_finite(&stage->at, j))
                stencil_at(mesh, stage->next, j, 0, &stencil[j]);
            add_responses(mesh, patch, j, &stencil[j], held[j]);
            for (int k = mesh->model->states; k < mesh->model->channels; k++)
                add_channel(mesh, patch, j, k, true);
        }
    }
    leader_view_finish(stage, &patch->view);
}

int viscous_scheme(Mesh *mesh, Patch *patch) {
    const Model *model = mesh->model;
    Stage *stage = &patch->stage;
    Batch *at = &stage->at;
    if (stage->averages)
        return averaged_scheme(mesh, patch);
    Stencil stencil[LANES];
    Lanes toll[MAX_LATTICE_DIMS] = {{0}}, residual;
    bool held[MAX_LATTICE_DIMS][LANES] = {{0}};
    double viscosity[MAX_LATTICE_DIMS] = {0};
    for (int j = 0; j < LANES; j++)
        stencil[j].count = 0;
    for (int j = 0; mesh->step == 0 && j < at->count; j++)
        stencil_at(mesh, at->x, j, patch->first - patch->first % (int)mesh->space->nodes,
                   &stencil[j]);
    take_chance(mesh, patch);
    stage->toll = NULL;
    solve_stage(mesh, stage, stencil);
    for (int k = 0; k < model->states; k++)
        hold_at_wall(mesh, patch, stencil, k, toll, held[k]);
    if (stage->unsolved >= 0)
        return stage->unsolved;
    stage_sensitivity(stage, patch->weight);
    for (int k = 0; k < model->states; k++) {
        viscosity[k] = viscosity_along(mesh, at, k);
        for (int j = 0; mesh->step == 0 && j < at->count; j++)
            at->rate[k][j] = held[k][j] ? 0 : at->rate[k][j];
    }
    for (int i = 0; i < model->players; i++) {
        stage_residual(stage, i, mesh->values + i * mesh->sites + patch->first, residual);
        for (int j = 0; j < at->count; j++)
            mesh->residual[(patch->first + j) * model->players + i] = residual[j];
    }
    bool held_in[LANES][MAX_LATTICE_DIMS];
    leader_view(stage, 0, patch->weight, &patch->view);
    for (int j = 0; j < at->count; j++) {
        for (int k = 0; k < model->states; k++)
            held_in[j][k] = held[k][j];
        write_row(mesh, patch, j, &stencil[j], held_in[j], viscosity);
    }
    add_leader(mesh, patch, stencil, held_in);
    return -1;
}
