/* One decision maker looks along the motion that each control causes: at the next node that way or,
 * with a step, between the nodes around the next state. The scheme is monotone, so Newton's method
 * on it is policy iteration and finds the best basin. The search takes no derivatives, since the
 * objective has a corner where the motion turns, and a payoff may be linear. Every face is a wall.
 */
#include <string.h>

#include "method/grid/mesh.h"

enum { SCAN = 8, GOLDEN_STEPS = 16 };

/* Keeping to the box comes first, and the objective second. */
typedef struct {
    Lanes escape, objective;
} Score;

typedef struct {
    const Mesh *mesh;
    Batch *at;
    int first;
    Lanes ahead[MAX_LATTICE_DIMS], behind[MAX_LATTICE_DIMS]; /* slopes; NaN beyond a face */
    Lanes bend[MAX_LATTICE_DIMS], jump[MAX_REGIMES]; /* what the channels of chance multiply */
    Score best;
    bool blocked;            /* a face has ruled out a better control */
    Lanes chosen, low, high; /* the control being searched, and a bracket around it */
} Chooser;

static void take_slopes(Chooser *chooser) {
    const Space *space = chooser->mesh->space;
    for (int k = 0; k < space->box.dims; k++) {
        const int stride = lattice_stride(space, k);
        for (int j = 0; j < chooser->at->count; j++) {
            const int index = lattice_index(space, chooser->first + j, k);
            const double *v = chooser->mesh->values + chooser->first + j;
            const double length =
                lattice_spacing(space, k) * box_stretch(&space->box, k, chooser->at->x[k][j]);
            chooser->ahead[k][j] = index + 1 < space->size[k] ? (v[stride] - v[0]) / length : NAN;
            chooser->behind[k][j] = index > 0 ? (v[0] - v[-stride]) / length : NAN;
        }
    }
}

static void take_chance(Chooser *chooser) {
    const Mesh *mesh = chooser->mesh;
    const Model *model = mesh->model;
    const int nodes = (int)mesh->space->nodes;
    for (int j = 0; j < chooser->at->count; j++) {
        const int node = (chooser->first + j) % nodes;
        const double *v = mesh->values + chooser->first + j;
        for (int k = 0; model->diffuses && k < model->states; k++) {
            const int stride = lattice_stride(mesh->space, k);
            double weight[2];
            chain_bend(&mesh->chain, node, k, weight);
            chooser->bend[k][j] = (weight[0] > 0 ? weight[0] * (v[-stride] - v[0]) : 0) +
                                  (weight[1] > 0 ? weight[1] * (v[stride] - v[0]) : 0);
        }
        for (int r = 0; r < model->regimes; r++)
            chooser->jump[r][j] = mesh->values[r * nodes + node] - v[0];
    }
}

static void score_chance(const Chooser *chooser, Score *score) {
    const Batch *at = chooser->at;
    const Model *model = at->model;
    for (int k = 0; model->diffuses && k < model->states; k++)
        for (int j = 0; j < at->count; j++)
            score->objective[j] += at->rate[model_noise_channel(model, k)][j] * chooser->bend[k][j];
    for (int r = 0; model->regimes > 1 && r < model->regimes; r++)
        for (int j = 0; j < at->count; j++)
            score->objective[j] +=
                at->rate[model_switch_channel(model, r)][j] * chooser->jump[r][j];
}

static void score_motion(const Chooser *chooser, Score *score) {
    const Batch *at = chooser->at;
    for (int k = 0; k < at->model->states; k++) {
        const double allowed = mesh_allowed_outflow(chooser->mesh, k, false),
                     unit = 1 / at->model->state_scale[k];
        for (int j = 0; j < at->count; j++) {
            const double rate = at->rate[k][j],
                         slope = rate > 0 ? chooser->ahead[k][j] : chooser->behind[k][j];
            const double out = rate > 0 ? rate : -rate - allowed;
            score->objective[j] += slope == slope ? rate * slope : 0 * rate;
            score->escape[j] += slope == slope || out < 0 ? 0 : out * unit;
        }
    }
}

/* Returns how far the next state escapes the box. */
static double next_stencil(const Mesh *mesh, const Batch *at, int lane, Stencil *stencil) {
    const Box *box = &mesh->space->box;
    double next[MAX_LATTICE_DIMS] = {0}, escape = 0;
    for (int k = 0; k < box->dims; k++) {
        const double reached = at->x[k][lane] + mesh->step * at->rate[k][lane];
        /* With an end a stock may be used up, and its path must still stay in the box. */
        const double from = model_has_end(at->model) ? at->x[k][lane] : box->lower[k];
        const double least =
            fmin(box->lower[k], from - mesh->step * mesh_allowed_outflow(mesh, k, false));
        escape += fabs(reached - clamp(reached, least, box->upper[k])) / at->model->state_scale[k];
        next[k] = clamp(reached, box->lower[k], box->upper[k]);
    }
    /* Backward induction needs no monotone scheme, and cubics keep the next state off the nodes. */
    lattice_stencil(mesh->space, next, model_has_end(at->model), stencil);
    return escape;
}

static void score_step(const Chooser *chooser, Score *score) {
    const Mesh *mesh = chooser->mesh;
    const double weight = bellman_delta(mesh->model, mesh->step) / mesh->step;
    for (int j = 0; j < chooser->at->count; j++) {
        Stencil stencil;
        score->escape[j] = next_stencil(mesh, chooser->at, j, &stencil);
        score->objective[j] += weight * (stencil_sum(&stencil, stencil.weight, mesh->values) -
                                         mesh->values[chooser->first + j]);
    }
}

/* Adds how far an outcome takes the state through a wall. */
static void score_walls(const Mesh *mesh, const Batch *at, double *escape) {
    const Box *box = &mesh->space->box;
    for (int k = 0; k < box->dims; k++) {
        const double least = chain_has_wall(&mesh->chain, k, false) ? box->lower[k] : -INFINITY,
                     most = chain_has_wall(&mesh->chain, k, true) ? box->upper[k] : INFINITY;
        for (int j = 0; j < at->count; j++) {
            const double reached = at->x[k][j] + mesh->step * at->rate[k][j];
            escape[j] += fabs(reached - clamp(reached, least, most)) / at->model->state_scale[k];
        }
    }
}

/* Walls hold whatever is drawn, unless a shock is normal: then, like other faces, at the mean. */
static void score_outcomes(const Chooser *chooser, Score *score) {
    const Mesh *mesh = chooser->mesh;
    const Model *model = mesh->model;
    Batch *at = chooser->at;
    const double weight = bellman_delta(model, mesh->step) / mesh->step;
    bool avoidable = true;
    Stencil stencil;
    for (int s = 0; s < model->shocks; s++)
        avoidable &= model->shock[s].kind != SHOCK_NORMAL;
    for (int j = 0; j < at->count; j++) {
        score->escape[j] = next_stencil(mesh, at, j, &stencil);
        score->objective[j] = 0;
    }
    for (int q = 0; q < mesh->chain.outcomes.count; q++) {
        const double probability = chain_draw(&mesh->chain, q, at);
        if (avoidable)
            score_walls(mesh, at, score->escape);
        for (int j = 0; j < at->count; j++) {
            double rise = -mesh->values[chooser->first + j];
            rise += 0 * next_stencil(mesh, at, j, &stencil); /* an undefined rate must show */
            for (int r = 0; r < model->regimes; r++)
                rise +=
                    chain_switch(&mesh->chain, at, j, r) *
                    stencil_sum(&stencil, stencil.weight, mesh->values + r * mesh->space->nodes);
            score->objective[j] += probability * (at->payoff[0][j] + weight * rise);
        }
    }
    batch_reset_shocks(at);
}

static void score_controls(const Chooser *chooser, Score *score) {
    batch_evaluate(chooser->at);
    memcpy(score->objective, chooser->at->payoff[0], sizeof(Lanes));
    memset(score->escape, 0, sizeof(Lanes));
    if (chooser->mesh->step > 0) {
        (model_has_chance(chooser->at->model) ? score_outcomes : score_step)(chooser, score);
    } else {
        score_motion(chooser, score);
        score_chance(chooser, score);
    }
    for (int j = 0; j < chooser->at->count; j++)
        score->escape[j] =
            isfinite(score->objective[j] + score->escape[j]) ? score->escape[j] : INFINITY;
}

/* Tries the controls in the batch. A better one becomes the choice, and a worse one an end of its
 * bracket. A choice that jumps out of the bracket gets a new one, as wide as the jump. */
static void try_control(Chooser *chooser, int c) {
    const Batch *at = chooser->at;
    Score score;
    score_controls(chooser, &score);
    for (int j = 0; j < at->count; j++) {
        const double u = at->u[c][j], old = chooser->chosen[j];
        const bool better = score.escape[j] < chooser->best.escape[j] ||
                            (score.escape[j] == chooser->best.escape[j] &&
                             score.objective[j] > chooser->best.objective[j]);
        chooser->blocked |= !better && score.objective[j] > chooser->best.objective[j];
        double *near = u > old ? &chooser->low[j] : &chooser->high[j],
               *far = u > old ? &chooser->high[j] : &chooser->low[j];
        const bool inside = u != old && u >= chooser->low[j] && u <= chooser->high[j];
        if (!better) {
            *far = inside ? u : *far;
            continue;
        }
        *near = old;
        *far = inside ? *far : clamp(2 * u - old, at->lower[c][j], at->upper[c][j]);
        chooser->chosen[j] = u;
        chooser->best.escape[j] = score.escape[j];
        chooser->best.objective[j] = score.objective[j];
    }
}

/* Ever further on both sides of the last choice, in proportion to it. */
static void scan_around(Chooser *chooser, int c) {
    static const double shares[] = {1e-3, -1e-3, 0.03, -0.03, 0.4, -0.4, 4, -0.95, -4};
    Batch *at = chooser->at;
    Lanes from = {0}, size = {0};
    for (int j = 0; j < at->count; j++) {
        from[j] = chooser->chosen[j];
        size[j] = isfinite(at->lower[c][j]) ? from[j] - at->lower[c][j] : fabs(from[j]);
        size[j] = size[j] > 0 ? size[j] : at->model->control_scale[c];
        if (!isfinite(at->lower[c][j]) && !chooser->mesh->space->box.logarithmic[0])
            size[j] = fmax(size[j], 0.1 * at->model->control_scale[c]);
        chooser->low[j] = fmax(at->lower[c][j], from[j] - 5 * size[j]);
        chooser->high[j] = fmin(at->upper[c][j], from[j] + 5 * size[j]);
    }
    for (int s = 0; s < COUNT_OF(shares); s++) {
        for (int j = 0; j < at->count; j++)
            at->u[c][j] = clamp(from[j] + shares[s] * size[j], at->lower[c][j], at->upper[c][j]);
        try_control(chooser, c);
    }
}

static void improve_control(Chooser *chooser, int c) {
    static const double GOLDEN = 0.3819660112501051;
    Batch *at = chooser->at;
    memcpy(chooser->chosen, at->u[c], sizeof(Lanes));
    scan_around(chooser, c);
    for (int s = 0; at->model->has_min[c] && at->model->has_max[c] && s <= SCAN; s++) {
        for (int j = 0; j < at->count; j++)
            at->u[c][j] = s == SCAN
                              ? at->upper[c][j]
                              : at->lower[c][j] + (at->upper[c][j] - at->lower[c][j]) * s / SCAN;
        try_control(chooser, c);
    }
    for (int s = 0; s < GOLDEN_STEPS; s++) {
        for (int j = 0; j < at->count; j++) {
            const double u = chooser->chosen[j], down = chooser->low[j] - u,
                         up = chooser->high[j] - u;
            at->u[c][j] = u + GOLDEN * (up > -down ? up : down);
        }
        try_control(chooser, c);
    }
    memcpy(at->u[c], chooser->chosen, sizeof(Lanes));
}

/* Moves one influence's control by `stride`, and another's so that their state's rate stays. */
static void trade(Batch *at, int e, int f, const double *stride, const double *rate) {
    const Influence *influence = at->model->influence;
    const int c = influence[e].control, d = influence[f].control;
    for (int j = 0; j < at->count; j++)
        at->u[c][j] = clamp(at->u[c][j] + stride[j], at->lower[c][j], at->upper[c][j]);
    for (int pass = 0; pass < 3; pass++) {
        batch_evaluate(at);
        batch_margins(at);
        for (int j = 0; j < at->count; j++) {
            const double change =
                (rate[j] - at->rate[influence[f].state][j]) / at->rate_slope[f][j];
            if (isfinite(change))
                at->u[d][j] = clamp(at->u[d][j] + change, at->lower[d][j], at->upper[d][j]);
        }
    }
}

/* Against a wall no control can rise alone, so two that move the same state search together. */
static void improve_pair(Chooser *chooser, int e, int f) {
    enum { TRADES = 30 };
    Batch *at = chooser->at;
    const Influence *influence = at->model->influence;
    double *u = at->u[influence[e].control], *v = at->u[influence[f].control];
    Lanes stride = {0}, rate, kept[2];
    batch_evaluate(at);
    memcpy(rate, at->rate[influence[e].state], sizeof rate);
    for (int j = 0; j < at->count; j++)
        stride[j] = 0.1 * (fabs(u[j]) + fabs(v[j]));
    for (int round = 0; round < TRADES; round++) {
        Score score;
        memcpy(kept[0], u, sizeof(Lanes));
        memcpy(kept[1], v, sizeof(Lanes));
        trade(at, e, f, stride, rate);
        score_controls(chooser, &score);
        for (int j = 0; j < at->count; j++) {
            const bool better = score.escape[j] <= chooser->best.escape[j] &&
                                score.objective[j] > chooser->best.objective[j];
            stride[j] *= better ? 1.5 : -0.5;
            if (better) {
                chooser->best.escape[j] = score.escape[j];
                chooser->best.objective[j] = score.objective[j];
            } else {
                u[j] = kept[0][j];
                v[j] = kept[1][j];
            }
        }
    }
}

static void improve_controls(Chooser *chooser) {
    const Model *model = chooser->at->model;
    for (int c = 0; c < model->controls; c++)
        improve_control(chooser, c);
    for (int e = 0; chooser->blocked && !model_is_plain(model) && e < model->influences; e++)
        for (int f = 0; f < e; f++)
            if (model->influence[e].state == model->influence[f].state)
                improve_pair(chooser, e, f);
}

static void upwind_stencil(const Chooser *chooser, int lane, double *rate, Stencil *stencil) {
    const Space *space = chooser->mesh->space;
    const int node = chooser->first + lane, dims = space->box.dims;
    stencil->count = dims + 1;
    for (int m = 0; m <= dims; m++) {
        stencil->node[m] = node;
        for (int k = 0; k < dims; k++)
            stencil->slope[k][m] = 0;
    }
    for (int k = 0; k < dims; k++) {
        const int sign = rate[k] > 0 ? 1 : -1;
        if (isnan((sign > 0 ? chooser->ahead : chooser->behind)[k][lane]))
            continue;
        stencil->node[k] = node + sign * lattice_stride(space, k);
        stencil->slope[k][k] = sign / (lattice_spacing(space, k) *
                                       box_stretch(&space->box, k, chooser->at->x[k][lane]));
        stencil->slope[k][dims] = -stencil->slope[k][k];
    }
}

int upwind_scheme(Mesh *mesh, Patch *patch) {
    const Model *model = mesh->model;
    Batch *at = &patch->stage.at;
    Chooser chooser = {mesh, at, patch->first};
    take_slopes(&chooser);
    if (model_has_chance(model))
        take_chance(&chooser);
    batch_bounds(at);
    for (int c = 0; c < model->controls; c++)
        for (int j = 0; j < LANES; j++)
            at->u[c][j] = clamp(at->u[c][j], at->lower[c][j], at->upper[c][j]);
    score_controls(&chooser, &chooser.best);
    const int anchor = mesh->anchor - patch->first;
    const bool anchored = anchor >= 0 && anchor < at->count;
    const double before = anchored ? chooser.best.objective[anchor] : 0;
    if (!mesh->keeps_controls)
        improve_controls(&chooser);
    if (anchored)
        mesh->gain = fmin(fabs(chooser.best.objective[anchor] - before), 1e300);
    for (int j = 0; j < at->count; j++) {
        if (isinf(chooser.best.escape[j]))
            return j;
        mesh->residual[patch->first + j] =
            chooser.best.objective[j] - model->discount * mesh->values[patch->first + j];
    }
    if (mesh->step > 0 && model_has_end(model)) { /* then there is nothing to solve */
        batch_evaluate(at);
        return -1;
    }
    if (model_has_chance(model)) {
        chain_write_rows(&mesh->chain, at, patch->first, &mesh->jacobian);
        return -1;
    }
    batch_evaluate(at);
    for (int j = 0; j < at->count; j++) {
        const int node = patch->first + j;
        double rate[MAX_LATTICE_DIMS] = {0};
        Stencil stencil;
        for (int k = 0; k < model->states; k++)
            rate[k] = at->rate[k][j];
        if (mesh->step > 0)
            next_stencil(mesh, at, j, &stencil);
        else
            upwind_stencil(&chooser, j, rate, &stencil);
        mesh_add_transport(mesh, node, rate, &stencil);
    }
    return -1;
}
