#include "solve/answer.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "solve/fault.h"

/* Of welfare that is integrated along a path, and along one too long to follow closely. */
static const double INTEGRATION_ERROR = 3e-7, ROUGH_INTEGRATION_ERROR = 1e-3;

static void lay_trail(Trail *trail, const Flow *flow, const Orbit *orbit) {
    const Model *model = flow->at.model;
    const int n = model->states, count = min_int(orbit->count, TRAIL_BATCHES * LANES);
    const double rate = flow_discount_rate(flow);
    const double forward =
        orbit->direct && count == orbit->count ? 0 : 0.5; /* a sum, or trapezoids */
    double *weight = trail->weight[0], before = 0;
    trail->batches = (count + LANES - 1) / LANES;
    for (int s = 0; s < trail->batches * LANES; s++) {
        const int sample = s < count - 1 ? s * (orbit->count - 1) / (count - 1) : orbit->count - 1;
        const double time = orbit->time[sample];
        const double span = -exp(-rate * before) * expm1(-rate * (time - before)) / model->discount;
        for (int k = 0; k < n; k++)
            trail->x[s / LANES * n + k][s % LANES] = orbit->state[sample * n + k];
        weight[s] = forward * span;
        weight[max_int(s - 1, 0)] += (1 - forward) * span;
        before = time;
    }
    weight[count - 1] += exp(-rate * before) / model->discount;
}

void trail_read(const Trail *trail, Policy *policy, Batch *at, Reading *out) {
    const Rules *rules = policy->rules;
    const Model *model = rules->model;
    Lanes residual[MAX_DIMS];
    *out = (Reading){out->control};
    for (int i = 0; i < rules->valued; i++) {
        policy_value(policy, i, 1, trail->x, residual[0]);
        out->value[i] = residual[0][0];
    }
    for (int b = 0; b < trail->batches; b++) {
        memcpy(at->x, trail->x + b * model->states, (size_t)model->states * sizeof(Lanes));
        out->binds |= rules->ops->residual(policy, at, residual);
        memcpy(out->control + b * model->controls, at->u, (size_t)model->controls * sizeof(Lanes));
        out->last_residual = 0;
        for (int i = 0; i < rules->valued; i++) {
            for (int j = 0; j < LANES; j++) {
                out->value[i] += trail->weight[b][j] * residual[i][j];
                out->residual = worse(out->residual, fabs(residual[i][j]) / model->payoff_scale[i]);
            }
            out->last_residual =
                worse(out->last_residual, fabs(residual[i][LANES - 1]) / model->payoff_scale[i]);
        }
    }
}

static void take_values(Answer *answer, Flow *flow, Trail *trail) {
    const Rules *rules = flow->policy.rules;
    const Model *model = flow->at.model;
    double *value = trail->point.value;
    memcpy(value, answer->orbit.welfare, sizeof trail->point.value);
    if (!rules_have_values(rules))
        trail->integration_error = answer->orbit.count > ORBIT_ACCURATE_STEPS
                                       ? ROUGH_INTEGRATION_ERROR
                                       : INTEGRATION_ERROR;
    if (rules->space) {
        Reading reading = {pool_lanes(&answer->pool, (size_t)TRAIL_BATCHES * model->controls)};
        trail->x = pool_lanes(&answer->pool, (size_t)TRAIL_BATCHES * model->states);
        if (attempt_starved(&answer->trial.attempt, answer->pool.failed))
            return;
        lay_trail(trail, flow, &answer->orbit);
        trail_read(trail, &flow->policy, &flow->at, &reading);
        answer->kinked |= reading.binds;
        for (int i = 0; rules_have_values(rules) && i < model->players; i++)
            value[i] = isfinite(reading.value[i]) ? reading.value[i] : value[i];
        return;
    }
    lanes_load(model->states, trail->point.state, 1, 1, flow->at.x);
    for (int i = 0; rules_have_values(rules) && i < model->players; i++) {
        Lanes exact;
        policy_value(&flow->policy, i, 1, flow->at.x, exact);
        value[i] = exact[0];
    }
}

static void follow(Answer *answer, Flow *flow, Trail *trail, const Monitor *monitor,
                   Attempt *attempt) {
    const Model *model = flow->at.model;
    orbit_trace(&answer->orbit, flow, trail->point.state, false, monitor);
    fault_report(model, &answer->trial.plan, &answer->orbit, monitor, attempt);
    if (attempt->outcome)
        return;
    memcpy(trail->point.control, answer->orbit.control, (size_t)model->controls * sizeof(double));
    take_values(answer, flow, trail);
}

/* A schedule holds from one state only, so each other state needs its own. */
static void follow_own_schedule(Answer *answer, Trail *trail, const Inquiry *inquiry,
                                Attempt *attempt) {
    Plan plan = answer->trial.plan;
    Pool pool = {0};
    Flow flow;
    plan.method->run(&(Problem){inquiry->model, inquiry->grid.model, trail->point.state,
                                .monitor = inquiry->grid.monitor},
                     &plan, attempt);
    if (!attempt->outcome)
        flow_init(&flow, inquiry->model, attempt->rules, &pool);
    if (!attempt->outcome && !attempt_starved(attempt, pool.failed))
        follow(answer, &flow, trail, inquiry->grid.monitor, attempt);
    answer->trial.attempt.error = fmax(answer->trial.attempt.error, attempt->error);
    pool_finish(&pool);
    rules_destroy(attempt->rules);
}

/* A point fails alone, unless another method may do better or the whole solve must end. */
static void follow_point(Answer *answer, Trail *trail, const Inquiry *inquiry) {
    Attempt own = {0};
    if (answer->trial.attempt.rules->ops->follows_time)
        follow_own_schedule(answer, trail, inquiry, &own);
    else
        follow(answer, &answer->flow, trail, inquiry->grid.monitor, &own);
    if (own.outcome == OUTCOME_CANCELLED || own.outcome == OUTCOME_NO_MEMORY ||
        own.outcome == OUTCOME_BOUND_BINDS)
        attempt_end(&answer->trial.attempt, own.outcome, "%s", own.message);
    text_format(trail->fault, sizeof trail->fault, "%s", own.message);
    for (int i = 0; own.outcome && i < MAX_DIMS; i++)
        trail->point.control[i] = trail->point.value[i] = NAN;
}

void answer_follow(Answer *answer, const Trial *trial, const Inquiry *inquiry) {
    const Model *model = inquiry->model;
    *answer = (Answer){
        .trial = *trial, .trails = inquiry->point_count + 1, .kinked = trial->off_grid.binds};
    Attempt *attempt = &answer->trial.attempt;
    if (attempt->outcome)
        return;
    answer->trail = pool_take(&answer->pool, (size_t)answer->trails, sizeof(Trail));
    flow_init(&answer->flow, model, attempt->rules, &answer->pool);
    orbit_init(&answer->orbit, model, &answer->pool);
    if (attempt_starved(attempt, answer->pool.failed))
        return;
    for (int i = 0; i < inquiry->point_count && !attempt->outcome; i++) {
        answer->trail[i + 1].point = inquiry->points[i];
        follow_point(answer, &answer->trail[i + 1], inquiry);
    }
    memcpy(answer->trail->point.state, model->initial, sizeof model->initial);
    if (!attempt->outcome)
        follow(answer, &answer->flow, answer->trail, inquiry->grid.monitor, attempt);
}

void answer_finish(Answer *answer) {
    rules_destroy(answer->trial.attempt.rules);
    answer->trial.attempt.rules = NULL;
    pool_finish(&answer->pool);
}
