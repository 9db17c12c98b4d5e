#include "solve/faces.h"

#include <math.h>

#include "approx/linear.h"

/* The fastest characteristic along an axis, in the direction `sign`. */
static double outward_speed(const Stage *stage, const Lanes *weight, int axis, int lane,
                            double sign) {
    const Model *model = stage->at.model;
    const int n = model->players;
    double matrix[MAX_DIMS * MAX_DIMS], real[MAX_DIMS], imaginary[MAX_DIMS], speed = -INFINITY;
    for (int e = 0; e < n * n; e++)
        matrix[e] = e % (n + 1) ? 0 : stage->at.rate[axis][lane];
    for (int e = 0; e < model->influences; e++) {
        const int c = model->influence[e].control;
        for (int i = 0; model->influence[e].state == axis && i < n; i++)
            matrix[i * n + model->owner[c]] +=
                weight[i * model->controls + c][lane] * stage->at.rate_slope[e][lane];
    }
    for (int e = 0; e < n * n; e++) /* a control that is pinned at a singular face moves nothing */
        matrix[e] = isfinite(matrix[e]) ? matrix[e] : 0;
    if (linear_eigenvalues(n, matrix, real, imaginary))
        for (int i = 0; i < n; i++)
            speed = fmax(speed, sign * real[i]);
    return speed;
}

Leaks faces_leaking(const Rules *rules) {
    const Model *model = rules->model;
    const Box *box = &rules->space->box;
    Leaks leaks = {0};
    Pool pool = {0};
    Policy policy;
    Lanes x[MAX_DIMS], u[MAX_DIMS],
        *weight = pool_lanes(&pool, (size_t)model->players * (size_t)model->controls);
    policy_init(&policy, rules, &pool);
    for (int k = 0; k < box->dims; k++)
        for (int j = 0; j < LANES; j++)
            x[k][j] = j / 2 != k ? box_along(box, k, 0.5) : j % 2 ? box->upper[k] : box->lower[k];
    if (!pool.failed) {
        policy_controls(&policy, 2 * box->dims, NULL, x, u);
        stage_sensitivity(&policy.stage, weight);
    }
    for (int j = 0; !pool.failed && j < 2 * box->dims; j++) {
        const int k = j / 2;
        const double still =
            1e-6 * model->pace * (box->logarithmic[k] ? x[k][j] : box_width(box, k));
        leaks.any |= (j % 2 ? leaks.upper : leaks.lower)[k] =
            outward_speed(&policy.stage, weight, k, j, j % 2 ? 1 : -1) > still;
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
    batch_guess(at);
    for (int j = 0; j < LANES; j++) {
        for (int c = 0; c < at->model->controls; c++)
            if (!(at->lower[c][j] <= at->upper[c][j]))
                return false;
        if (!batch_finite(at, j))
            return false;
    }
    return true;
}

static bool move_face(Batch *at, Box *box, int axis, double sign, double distance) {
    double *face = sign > 0 ? &box->upper[axis] : &box->lower[axis];
    for (int halvings = 0; halvings < 3; halvings++) {
        double moved = box_state(
            box, axis, box_coordinate(box, axis, *face) + sign * ldexp(distance, -halvings));
        moved = *face >= 0 ? fmax(moved, 0) : moved;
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
            box->logarithmic[k] ? clamp(box_width(&plain, k) / 3, 1, 2) : box_width(box, k) / 2;
        moved |= leaks->lower[k] && move_face(&at, box, k, -1, distance);
        moved |= leaks->upper[k] && move_face(&at, box, k, 1, distance);
    }
    pool_finish(&pool);
    return moved;
}
