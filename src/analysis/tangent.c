#include "analysis/tangent.h"

#include <math.h>

/* Lane 0 is the point itself; lanes 2 j + 1 and 2 j + 2 lie a width / 2^j to either side. */
enum { WIDTHS = (LANES - 1) / 2 };

/* The error of the controls was estimated on the path, and these points lie beside it. */
static const double OFF_PATH = 2;

typedef struct {
    Policy policy;
    Lanes *x, *u;
    Pool pool;
} Probe;

static bool probe_init(Probe *probe, const Solution *solution, int regime) {
    Batch batch;
    *probe = (Probe){0};
    policy_init(&probe->policy, solution->attempt.rules, &probe->pool);
    batch_init(&batch, solution->attempt.rules->model, &probe->pool);
    probe->x = batch.x;
    probe->u = batch.u;
    for (int j = 0; j < LANES; j++)
        probe->policy.regime[j] = regime;
    return !probe->pool.failed;
}

static void probe_along(Probe *probe, const double *state, int axis, double width) {
    for (int k = 0; k < probe->policy.rules->model->states; k++)
        for (int j = 0; j < LANES; j++)
            probe->x[k][j] = state[k];
    for (int j = 0; j < WIDTHS; j++) {
        probe->x[axis][2 * j + 1] += ldexp(width, -j);
        probe->x[axis][2 * j + 2] -= ldexp(width, -j);
    }
    policy_controls(&probe->policy, LANES, NULL, probe->x, probe->u);
}

static double control_error(const Solution *solution, int control) {
    return fmax(solution->errors.control, 1e-12) * solution->size.control[control];
}

bool rule_is_affine(const Solution *solution) {
    const Rules *rules = solution->attempt.rules;
    return rules->gain || rules->ops->ignores_bounds;
}

bool tangent_of_affine(const Solution *solution, int regime, Tangent *tangent) {
    const Game *game = &solution->game;
    Probe probe;
    const bool ready = probe_init(&probe, solution, regime);
    *tangent = (Tangent){0};
    for (int k = 0; ready && k < game->states; k++) {
        const double width = solution->model->state_scale[k];
        probe_along(&probe, tangent->state, k, width);
        for (int c = 0; c < game->controls; c++) {
            tangent->control[c] = probe.u[c][0];
            tangent->control_error[c] = control_error(solution, c);
            tangent->slope[c][k] = (probe.u[c][1] - probe.u[c][2]) / (2 * width);
            tangent->slope_error[c][k] = control_error(solution, c) / width;
        }
    }
    pool_finish(&probe.pool);
    return ready;
}

/* A wide difference feels the curvature, and a narrow one the rule's own error, so the width with
 * the least sum is taken. The gap between the slopes on either side halves with the width unless
 * there is a kink, and what is left of it counts as error. `shift` is the error of the point. */
static void best_slope(const double *u, double width, double noise, double shift, double *slope,
                       double *error) {
    double wider = NAN, wider_gap = NAN;
    *error = INFINITY;
    for (int j = 0; j < WIDTHS; j++) {
        const double h = ldexp(width, -j), above = u[2 * j + 1], below = u[2 * j + 2];
        const double central = (above - below) / (2 * h), gap = (above - 2 * u[0] + below) / h;
        const double doubt =
            noise / h + fabs(central - wider) + fabs(2 * gap - wider_gap) + fabs(gap) / h * shift;
        if (doubt < *error)
            *slope = central, *error = doubt;
        wider = central, wider_gap = gap;
    }
}

bool tangent_of_rule(const Solution *solution, Tangent *tangent) {
    const Game *game = &solution->game;
    const Box *box = &solution->attempt.rules->space->box;
    Probe probe;
    const bool ready = probe_init(&probe, solution, 0);
    *tangent = (Tangent){0};
    for (int k = 0; solution->settles && k < game->states; k++) {
        tangent->state[k] = solution->steady_state[k];
        tangent->state_error[k] = solution->errors.steady_state * solution->size.state[k];
    }
    for (int k = 0; !solution->settles && k < game->states; k++)
        tangent->state[k] = solution->model->initial[k];
    for (int k = 0; ready && k < game->states; k++) {
        const double x = tangent->state[k];
        const double room = fmin(x - box->lower[k], box->upper[k] - x);
        const double width = fmax(0, fmin(room, solution->model->state_scale[k]) / 2);
        probe_along(&probe, tangent->state, k, width);
        for (int c = 0; c < game->controls; c++) {
            tangent->control[c] = probe.u[c][0];
            tangent->control_error[c] = control_error(solution, c);
            best_slope(probe.u[c], width, OFF_PATH * control_error(solution, c),
                       tangent->state_error[k], &tangent->slope[c][k], &tangent->slope_error[c][k]);
        }
    }
    pool_finish(&probe.pool);
    return ready;
}
