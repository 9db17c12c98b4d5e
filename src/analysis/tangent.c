#include "analysis/tangent.h"

#include <math.h>

#include "simulate/response.h"

/* Lane 0 is the point itself; lanes 2 j + 1 and 2 j + 2 lie a width / 2^j to either side. */
enum { WIDTHS = (LANES - 1) / 2 };

/* The error of the controls was estimated on the path, and these points lie beside it. */
static const double OFF_PATH = 2;
/* How much more a one-sided difference feels that error. */
static const double ONE_SIDED = 4;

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

/* At an edge of the box the lanes lie at h and 2 h inwards, and a parabola through them gives the
 * control at -h. The sign of `width` points inwards. */
static void probe_inwards(Probe *probe, const double *state, int axis, double width) {
    probe_along(probe, state, axis, 0);
    for (int j = 0; j < WIDTHS; j++) {
        probe->x[axis][2 * j + 1] += ldexp(width, -j);
        probe->x[axis][2 * j + 2] += ldexp(2 * width, -j);
    }
    policy_controls(&probe->policy, LANES, NULL, probe->x, probe->u);
    for (int c = 0; c < probe->policy.rules->model->controls; c++)
        for (int j = 0; j < WIDTHS; j++)
            probe->u[c][2 * j + 2] += 3 * (probe->u[c][0] - probe->u[c][2 * j + 1]);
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
        const double doubt = noise / fabs(h) + fabs(central - wider) + fabs(2 * gap - wider_gap) +
                             fabs(gap / h) * shift;
        if (doubt < *error)
            *slope = central, *error = doubt;
        wider = central, wider_gap = gap;
    }
}

/* The line through a rule at h and 2 h to one side of a point, from the lanes of width h. It keeps
 * clear of the point, where a grid smears a break. */
typedef struct {
    double value, slope; /* at the point */
} Side;

static Side side_at(const double *u, int j, double h, bool above) {
    const double near = u[2 * j + 2 - above], far = u[2 * j - above];
    return (Side){2 * near - far, (above ? far - near : near - far) / h};
}

/* A difference between the two sides, as their distance from the point tends to 0. */
typedef struct {
    double size, error;
} Limit;

/* Takes the estimate from a narrower width if it is surer, or if it refutes the wider one, which
 * then saw something beside the point. Returns whether it did. */
static bool narrow(Limit *limit, Limit next) {
    const bool taken =
        next.error <= limit->error || fabs(next.size - limit->size) > next.error + limit->error;
    if (taken)
        *limit = next;
    return taken;
}

/* The two sides of a smooth rule come to agree as the width halves, in value and in slope. `blur`
 * is how far from the point a break at it may seem to lie. The `noise` of each lane counts by its
 * weight. */
static Break find_break(const double *u, int state, double width, double noise, double blur) {
    Break found = {BREAK_NONE, state};
    Limit jump = {0, INFINITY}, corner = jump;
    double wider_jump = NAN, wider_turn = NAN, wider_corner = NAN;
    for (int j = 1; j < WIDTHS && ldexp(width, -j) > blur; j++) {
        const double h = ldexp(width, -j);
        const Side below = side_at(u, j, h, false), above = side_at(u, j, h, true);
        const double rise = above.value - below.value, turn = above.slope - below.slope;
        const double sharp = 2 * turn - wider_turn; /* less what curvature adds */
        const double change = fabs(rise - wider_jump);
        /* A jump keeps its size as the width halves. That of a root shrinks, if too slowly for a
         * slope. */
        if (narrow(&jump, (Limit){rise, 6 * noise + change + fabs(turn) * blur}))
            found = (Break){4 * change < fabs(rise) ? BREAK_JUMP : BREAK_VERTICAL, state,
                            below.value, above.value, jump.error / 2};
        narrow(&corner, (Limit){sharp, 10 * noise / h + fabs(sharp - wider_corner)});
        wider_jump = rise, wider_turn = turn, wider_corner = sharp;
    }
    if (fabs(jump.size) <= jump.error)
        found.kind = fabs(corner.size) > corner.error ? BREAK_CORNER : BREAK_NONE;
    return found;
}

/* A table spreads a break over the cell on either side of a node. */
static double blur_of(const Rules *rules, const Tangent *tangent, int k) {
    return tangent->state_error[k] +
           (rules->ops->tabulated ? 2 * value_nudge(rules, k, tangent->state[k]) : 0);
}

static void withdraw_slopes(const Solution *solution, Tangent *tangent) {
    for (int c = 0; c < solution->game.controls; c++) {
        if (!tangent->broken[c].kind)
            continue;
        for (int k = 0; k < solution->game.states; k++)
            tangent->slope_error[c][k] = INFINITY;
        if (!tangent->at_rest)
            continue;
        /* Within a break the control is whichever holds the state still, and shares its error. */
        tangent->control[c] = solution->steady_control[c];
        tangent->control_error[c] =
            fmax(tangent->control_error[c], solution->error * solution->size.control[c]);
    }
}

bool tangent_of_rule(const Solution *solution, Tangent *tangent) {
    const Game *game = &solution->game;
    const Box valid = box_validity(&solution->attempt.rules->space->box), *box = &valid;
    Probe probe;
    const bool ready = probe_init(&probe, solution, 0);
    *tangent = (Tangent){.at_rest = solution->settles};
    for (int k = 0; tangent->at_rest && k < game->states; k++)
        tangent->at_rest = solution->steady_state[k] >= box->lower[k] &&
                           solution->steady_state[k] <= box->upper[k];
    for (int k = 0; tangent->at_rest && k < game->states; k++) {
        tangent->state[k] = solution->steady_state[k];
        tangent->state_error[k] = solution->errors.steady_state * solution->size.state[k];
    }
    for (int k = 0; !tangent->at_rest && k < game->states; k++)
        tangent->state[k] = solution->model->initial[k];
    for (int k = 0; ready && k < game->states; k++) {
        const double x = tangent->state[k];
        const double below = x - box->lower[k], above = box->upper[k] - x;
        const double reach = fmin(fmax(below, above), solution->model->state_scale[k]) / 2;
        const bool edge = fmin(below, above) < 1e-6 * reach;
        const double width =
            edge ? copysign(reach / 2, above - below) : fmin(reach, fmin(below, above) / 2);
        if (edge)
            probe_inwards(&probe, tangent->state, k, width);
        else
            probe_along(&probe, tangent->state, k, width);
        for (int c = 0; c < game->controls; c++) {
            tangent->control[c] = probe.u[c][0];
            tangent->control_error[c] = control_error(solution, c);
            best_slope(probe.u[c], width,
                       (edge ? ONE_SIDED : 1) * OFF_PATH * control_error(solution, c),
                       tangent->state_error[k], &tangent->slope[c][k], &tangent->slope_error[c][k]);
            const Break found = find_break(probe.u[c], k, width, control_error(solution, c),
                                           blur_of(solution->attempt.rules, tangent, k));
            if (!edge && found.kind > tangent->broken[c].kind)
                tangent->broken[c] = found;
        }
    }
    withdraw_slopes(solution, tangent);
    pool_finish(&probe.pool);
    return ready;
}
