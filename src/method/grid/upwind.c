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
    Score best;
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
    double next[MAX_LATTICE_DIMS], escape = 0;
    for (int k = 0; k < box->dims; k++) {
        const double reached = at->x[k][lane] + mesh->step * at->rate[k][lane];
        const double least = box->lower[k] - mesh->step * mesh_allowed_outflow(mesh, k, false);
        escape += fabs(reached - clamp(reached, least, box->upper[k])) / at->model->state_scale[k];
        next[k] = clamp(reached, box->lower[k], box->upper[k]);
    }
    lattice_stencil(mesh->space, next, false, stencil);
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

static void score_controls(const Chooser *chooser, Score *score) {
    batch_evaluate(chooser->at);
    memcpy(score->objective, chooser->at->payoff[0], sizeof(Lanes));
    memset(score->escape, 0, sizeof(Lanes));
    (chooser->mesh->step > 0 ? score_step : score_motion)(chooser, score);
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
    Lanes from, size;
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
    batch_bounds(at);
    for (int c = 0; c < model->controls; c++)
        for (int j = 0; j < LANES; j++)
            at->u[c][j] = clamp(at->u[c][j], at->lower[c][j], at->upper[c][j]);
    score_controls(&chooser, &chooser.best);
    const int anchor = mesh->anchor - patch->first;
    const bool anchored = anchor >= 0 && anchor < at->count;
    const double before = anchored ? chooser.best.objective[anchor] : 0;
    for (int c = 0; c < model->controls && !mesh->keeps_controls; c++)
        improve_control(&chooser, c);
    if (anchored)
        mesh->gain = fmin(fabs(chooser.best.objective[anchor] - before), 1e300);
    batch_evaluate(at);
    for (int j = 0; j < at->count; j++) {
        const int node = patch->first + j;
        double rate[MAX_LATTICE_DIMS];
        Stencil stencil;
        if (isinf(chooser.best.escape[j]))
            return j;
        for (int k = 0; k < model->states; k++)
            rate[k] = at->rate[k][j];
        if (mesh->step > 0)
            next_stencil(mesh, at, j, &stencil);
        else
            upwind_stencil(&chooser, j, rate, &stencil);
        mesh_add_transport(mesh, node, rate, &stencil);
        mesh->residual[node] = chooser.best.objective[j] - model->discount * mesh->values[node];
    }
    return -1;
}
