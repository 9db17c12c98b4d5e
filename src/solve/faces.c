#include "solve/faces.h"

#include <math.h>

#include "approx/linear.h"
#include "bellman/leader.h"

/* Adds how each residual answers each value's slope along an axis, through the controls. */
static void add_responses(const Stage *stage, const LeaderView *view, int axis, int lane,
                          double *matrix) {
    const Model *model = stage->at.model;
    for (int e = 0; e < model->influences; e++) {
        const int c = model->influence[e].control;
        for (int i = 0; model->influence[e].state == axis && i < model->players; i++)
            matrix[i * model->players + view->whose[c]] +=
                view->weight[i * model->controls + c][lane] * stage->at.rate_slope[e][lane];
    }
}

/* The fastest characteristic along an axis, in the direction `sign`. */
static double outward_speed(Stage *stage, const Lanes *weight, LeaderView *view, int axis, int lane,
                            double sign) {
    const int n = stage->at.model->players;
    double matrix[MAX_DIMS * MAX_DIMS], real[MAX_DIMS], imaginary[MAX_DIMS], speed = -INFINITY;
    for (int e = 0; e < n * n; e++)
        matrix[e] = e % (n + 1) ? 0 : stage->at.rate[axis][lane];
    for (int index = 0; index < leader_views(stage); index++) {
        leader_view(stage, index, weight, view);
        add_responses(stage, view, axis, lane, matrix);
    }
    leader_view_finish(stage, view);
    for (int e = 0; e < n * n; e++) /* a control that is pinned at a singular face moves nothing */
        matrix[e] = isfinite(matrix[e]) ? matrix[e] : 0;
    if (linear_eigenvalues(n, matrix, real, imaginary))
        for (int i = 0; i < n; i++)
            speed = fmax(speed, sign * real[i]);
    /* A shock of the usual size should not carry the state out either. */
    return stage->averages
               ? fmax(speed, sign * stage->at.rate[axis][lane] + stage->spread[axis][lane])
               : speed;
}

Leaks faces_leaking(const Rules *rules) {
    const Model *model = rules->model;
    const Box *box = &rules->space->box;
    Leaks leaks = {0};
    Pool pool = {0};
    Stage stage;
    Lanes *weight = pool_lanes(&pool, (size_t)model->players * (size_t)model->controls);
    LeaderView view;
    leader_view_init(&view, model, &pool);
    stage_init(&stage, model, rules->space, rules->step, &pool);
    stage.coefficients = rules->coefficients;
    Lanes *x = stage.at.x;
    for (int k = 0; !pool.failed && k < box->dims; k++)
        for (int j = 0; j < LANES; j++)
            x[k][j] = j / 2 != k ? box_along(box, k, 0.5) : j % 2 ? box->upper[k] : box->lower[k];
    for (int e = 0; !pool.failed && e < 2 * box->dims * model->regimes; e++) {
        const int j = e % (2 * box->dims), regime = e / (2 * box->dims);
        if (j == 0) {
            stage.at.count = 2 * box->dims;
            for (int lane = 0; lane < LANES; lane++)
                batch_regime(&stage.at)[lane] = regime;
            stage_guess(&stage);
            stage_solve(&stage, 1e-9);
            stage_sensitivity(&stage, weight);
        }
        const int k = j / 2;
        const double still =
            1e-6 * model->pace * (box->logarithmic[k] ? x[k][j] : box_width(box, k));
        leaks.any |= (j % 2 ? leaks.upper : leaks.lower)[k] |=
            outward_speed(&stage, weight, &view, k, j, j % 2 ? 1 : -1) > still;
    }
    pool_finish(&pool);
    return leaks;
}

Leaks faces_all(int dims) {
    Leaks leaks = {.any = true};
    for (int k = 0; k < dims; k++)
        leaks.lower[k] = leaks.upper[k] = true;
    return leaks;
}

static bool defined_at(Batch *at, const Box *box, int axis, double position) {
    box_sample(box, 0, at->x);
    lanes_load(1, &position, 0, 1, &at->x[axis]);
    batch_guess_on(at, box);
    for (int j = 0; j < LANES; j++) {
        for (int c = 0; c < at->model->controls; c++)
            if (!(at->lower[c][j] <= at->upper[c][j]))
                return false;
        if (!batch_finite(at, j))
            return false;
    }
    return true;
}

static bool is_singular_at_zero(Batch *at, int axis) {
    const Model *model = at->model;
    const double zero = 0;
    if (!defined_at(at, &model->box, axis, zero))
        return true;
    const bool presses = at->rate[axis][0] < 0;
    for (int c = 0; c < model->controls; c++)
        at->u[c][0] = clamp(0, at->lower[c][0], at->upper[c][0]);
    batch_evaluate(at);
    batch_margins(at);
    double margins = 0;
    for (int c = 0; c < model->controls; c++)
        margins += at->payoff_slope[model->owner[c] * model->controls + c][0];
    return presses && !(at->rate[axis][0] > 0) && !(batch_finite(at, 0) && isfinite(margins));
}

static bool move_face(Batch *at, Box *box, int axis, double sign, double distance) {
    double *face = sign > 0 ? &box->upper[axis] : &box->lower[axis];
    for (int halvings = 0; halvings < 3; halvings++) {
        double moved = box_state(
            box, axis, box_coordinate(box, axis, *face) + sign * ldexp(distance, -halvings));
        const Model *model = at->model;
        if (model->wall_below[axis] || model->holds_stocks || model->box.lower[axis] > 0)
            moved = fmax(moved, model->wall_below[axis] ? model->box.lower[axis] : 0);
        if (moved == 0 && *face > 0 && is_singular_at_zero(at, axis))
            moved = *face / 4;
        if (model->wall_above[axis])
            moved = fmin(moved, model->box.upper[axis]);
        if (moved != *face && defined_at(at, box, axis, moved)) {
            *face = moved;
            return true;
        }
    }
    return false;
}

bool faces_widen(const Model *model, const Leaks *leaks, Box *box) {
    Pool pool = {0};
    Batch at;
    bool moved = false;
    const Box plain = box_coordinates(box);
    batch_init(&at, model, &pool);
    for (int k = 0; !pool.failed && k < box->dims; k++) {
        const double distance =
            box->logarithmic[k] ? clamp(box_width(&plain, k) / 3, 1, box->endless_above[k] ? 12 : 2)
                                : box_width(box, k) / 2;
        moved |= leaks->lower[k] && move_face(&at, box, k, -1, distance);
        moved |= leaks->upper[k] && move_face(&at, box, k, 1, distance);
    }
    pool_finish(&pool);
    return moved;
}

bool faces_stretch(const Model *model, double span, const double *least, Box *box) {
    Pool pool = {0};
    Batch at;
    bool any = false;
    batch_init(&at, model, &pool);
    for (int k = 0; !pool.failed && k < box->dims; k++) {
        const bool singular = box->lower[k] == 0 && is_singular_at_zero(&at, k);
        if (singular)
            box->lower[k] = fmin(0.01 * box->upper[k], least[k] > 0 ? least[k] / 2 : INFINITY);
        any |= box->logarithmic[k] =
            singular || (box->lower[k] > 0 && box->upper[k] > span * box->lower[k]);
    }
    pool_finish(&pool);
    return any;
}

/* The degree to which the first payoff is homogeneous in the states and controls together. */
static double payoff_degree(Batch *at, const Box *box) {
    const Model *model = at->model;
    const double middle = box_along(box, 0, 0.5);
    lanes_load(1, &middle, 0, 1, at->x);
    batch_guess_on(at, box);
    at->x[0][1] = at->x[0][0] / 2;
    for (int c = 0; c < model->controls; c++)
        at->u[c][1] = at->u[c][0] / 2;
    batch_margins(at);
    for (int c = 0; c < model->controls; c++) {
        const double *margin = at->payoff_slope[model->owner[c] * model->controls + c];
        const double degree = 1 + log2(margin[0] / margin[1]);
        if (isfinite(degree))
            return fabs(degree) < 1e-12 ? 0 : degree;
    }
    return 0;
}

bool faces_homogenise(const Model *model, Box *box) {
    for (int k = 0; k < box->dims; k++)
        if (!box->logarithmic[k])
            return false;
    Pool pool = {0};
    Batch at;
    batch_init(&at, model, &pool);
    box->holds_beyond = true;
    if (box->dims == 1 && !pool.failed)
        box->power[0] = payoff_degree(&at, box);
    pool_finish(&pool);
    return true;
}

void faces_open_below(int axis, const double *least, Box *box) {
    const double depth = 1e-7;
    box->lower[axis] =
        fmin(box->lower[axis], depth * (least[axis] > 0 ? least[axis] : box->upper[axis]));
    box->endless_below[axis] = true;
}
