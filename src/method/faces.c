#include "method/faces.h"

#include <math.h>

#include "approx/linear.h"
#include "bellman/leader.h"
#include "rules/history.h"
#include "simulate/orbit.h"

/* Rules change as an end draws near, so they are read at these shares of the game's length. */
static const double MOMENTS[] = {0, 0.5, 0.9};

static int moments_of(const Model *model) {
    return model_has_end(model) ? COUNT_OF(MOMENTS) : 1;
}

/* Solves the stage game at the states in the policy's stage, in one regime at one moment. */
static void solve_stage(Policy *policy, int regime, int moment) {
    Stage *stage = &policy->stage;
    const Model *model = stage->at.model;
    const double share = model_has_end(model) ? MOMENTS[moment] * model->end_time : 0,
                 time = stage->step > 0 ? stage->step * floor(share / stage->step) : share;
    for (int j = 0; j < LANES; j++) {
        batch_regime(&stage->at)[j] = regime;
        batch_time(&stage->at)[j] = time;
    }
    if (policy->rules->moments)
        stage->coefficients = history_at(policy, time + stage->step);
    stage_guess(stage);
    stage_solve(stage, 1e-9);
}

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

Faces faces_leaking(const Rules *rules) {
    const Model *model = rules->model;
    const Box *box = &rules->space->box;
    Faces leaks = {0};
    Pool pool = {0};
    Policy policy;
    LeaderView view;
    Lanes *weight = pool_lanes(&pool, (size_t)model->players * (size_t)model->controls);
    leader_view_init(&view, model, &pool);
    policy_init(&policy, rules, &pool);
    Stage *stage = &policy.stage;
    Lanes *x = stage->at.x;
    stage->at.count = min_int(2 * box->dims, LANES);
    for (int k = 0; !pool.failed && k < box->dims; k++)
        for (int j = 0; j < LANES; j++)
            x[k][j] = j / 2 != k ? box_along(box, k, 0.5) : j % 2 ? box->upper[k] : box->lower[k];
    for (int e = 0; !pool.failed && e < model->regimes * moments_of(model); e++) {
        solve_stage(&policy, e % model->regimes, e / model->regimes);
        stage_sensitivity(stage, weight);
        for (int j = 0; j < stage->at.count; j++) {
            const int k = j / 2;
            const double still =
                1e-6 * model->pace * box_length(box, k, x[k][j], box_width(box, k));
            faces_mark(&leaks, k, j % 2,
                       outward_speed(stage, weight, &view, k, j, j % 2 ? 1 : -1) > still);
        }
    }
    pool_finish(&pool);
    return leaks;
}

Faces faces_all(int dims) {
    Faces faces = {.any = true};
    for (int k = 0; k < dims; k++)
        faces.lower[k] = faces.upper[k] = true;
    return faces;
}

/* With half the variance D, an outward drift m and the discount r, the chance falls with the
 * distance from the face at the rate L for which D L^2 + m L = r. */
static double decay_rate(const Stage *stage, int axis, int lane, double side) {
    const Model *model = stage->at.model;
    const double drift = side * stage->at.rate[axis][lane],
                 fading = model->discount + 1 / model->end_time;
    const double noise = stage->averages   ? stage->step * pow(stage->spread[axis][lane], 2) / 2
                         : model->diffuses ? stage->at.rate[model_noise_channel(model, axis)][lane]
                                           : 0;
    return noise > 0 ? 2 * fading / (drift + sqrt(drift * drift + 4 * noise * fading)) : INFINITY;
}

double face_reach(const Inquiry *inquiry, const Rules *rules, int axis, double face) {
    const Model *model = rules->model;
    const Box *box = &rules->space->box, span = inquiry_span(inquiry);
    const double side = face > box_centre(box, axis) ? 1 : -1,
                 from = (side > 0 ? span.upper : span.lower)[axis],
                 edge = (side > 0 ? box->upper : box->lower)[axis],
                 stride = box_span(box, axis, from, edge) / LANES;
    Pool pool = {0};
    Policy policy;
    policy_init(&policy, rules, &pool);
    Batch *at = &policy.stage.at;
    Lanes slowest;
    for (int j = 0; !pool.failed && j < LANES; j++) {
        for (int k = 0; k < model->states; k++)
            at->x[k][j] =
                k == axis ? box_shifted(box, k, from, (j + 0.5) * stride) : model->initial[k];
        slowest[j] = INFINITY;
    }
    for (int e = 0; !pool.failed && e < model->regimes * moments_of(model); e++) {
        solve_stage(&policy, e % model->regimes, e / model->regimes);
        for (int j = 0; j < LANES; j++)
            slowest[j] = fmin(slowest[j], decay_rate(&policy.stage, axis, j, side));
    }
    double exponent = pool.failed || face == edge ? 0 : slowest[LANES - 1] * fabs(face - edge);
    for (int j = 0; !pool.failed && j < LANES; j++)
        exponent += isinf(slowest[j])
                        ? INFINITY
                        : slowest[j] * fabs(stride) * box_length(box, axis, at->x[axis][j], 1);
    pool_finish(&pool);
    return exp(-exponent);
}

/* At a sample of points on the box's faces. */
static bool drifts_inward(Flow *flow, const Box *box) {
    box_sample(box, 0, flow->at.x);
    for (int j = 0; j < LANES; j++)
        flow->at.x[j / 2 % box->dims][j] = (j % 2 ? box->upper : box->lower)[j / 2 % box->dims];
    flow_evaluate(flow);
    for (int j = 0; j < LANES; j++)
        if (!((j % 2 ? -1 : 1) * flow->at.rate[j / 2 % box->dims][j] > 0))
            return false;
    return true;
}

Faces faces_crossed(const Inquiry *inquiry, const Rules *rules) {
    const Box *box = &rules->space->box;
    Tracing tracing = {0};
    const Orbit *orbit = &tracing.orbit;
    flow_init(&tracing.flow, rules->model, rules, &tracing.pool);
    orbit_init(&tracing.orbit, rules->model, &tracing.pool);
    Faces crossed = {.any = tracing.pool.failed};
    const bool follows =
        !crossed.any && (model_has_end(rules->model) || !drifts_inward(&tracing.flow, box));
    /* Under chance a point's figures do not come from its path. */
    const int points = model_has_chance(rules->model) ? 0 : inquiry->point_count;
    for (int i = 0; follows && i <= points; i++) {
        flow_set_moment(&tracing.flow, i ? inquiry->time : 0, i ? inquiry->regime : 0);
        orbit_trace(&tracing.orbit, &tracing.flow, inquiry_start(inquiry, i), false,
                    inquiry->monitor);
        const int k = orbit->culprit;
        if (orbit->fault == ORBIT_LEFT_BOX)
            faces_mark(&crossed, k,
                       orbit->state[(orbit->count - 1) * box->dims + k] > box_centre(box, k), true);
        crossed.any |= orbit->fault != ORBIT_SOUND;
    }
    inquiry->effort->work += tracing.flow.at.work + tracing.flow.policy.stage.at.work;
    pool_finish(&tracing.pool);
    return crossed;
}

static Box far_out(const Model *model, const Box *solved) {
    Box box = box_validity(solved);
    for (int k = 0; k < box.dims; k++) {
        box.lower[k] = fmax(box.lower[k], model->wall_below[k] ? model->box.lower[k] : -INFINITY);
        box.upper[k] = fmin(box.upper[k], model->wall_above[k] ? model->box.upper[k] : INFINITY);
    }
    return box;
}

static bool has_kink(const Batch *at) {
    for (int c = 0; c < at->model->controls; c++) {
        int bound = 0;
        for (int j = 0; j < LANES; j++)
            bound += at->u[c][j] <= at->lower[c][j] || at->u[c][j] >= at->upper[c][j];
        if (bound % LANES)
            return true;
    }
    return false;
}

double residual_far_out(const Rules *rules) {
    const Model *model = rules->model;
    const Box far = far_out(model, &rules->space->box);
    Pool pool = {0};
    Policy policy;
    Batch at;
    policy_init(&policy, rules, &pool);
    batch_init(&at, model, &pool);
    double worst = pool.failed ? INFINITY : 0;
    for (int r = 0; isfinite(worst) && r < model->regimes; r++) {
        Lanes residual[MAX_DIMS];
        box_sample(&far, 0, at.x);
        lanes_load(1, (double[]){r}, 0, 1, &policy.regime);
        rules->ops->residual(&policy, &at, residual);
        for (int i = 0; i < model->players; i++)
            for (int j = 0; j < LANES; j++)
                worst =
                    worse(worst, fabs(residual[i][j]) / fmax(model->payoff_scale[i],
                                                             fabs(policy.stage.at.payoff[i][j])));
        for (int moment = 0; moment < moments_of(model); moment++) {
            if (moment > 0)
                solve_stage(&policy, r, moment);
            worst = has_kink(&policy.stage.at) ? INFINITY : worst;
        }
    }
    pool_finish(&pool);
    return isnan(worst) ? INFINITY : worst;
}
