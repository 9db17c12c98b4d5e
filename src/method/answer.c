#include "method/answer.h"

#include <string.h>

#include "base/text.h"
#include "method/fault.h"
#include "simulate/trail.h"

/* Under chance no one path gives the welfare, and with an end a planner's path does. */
static void read_values(Answer *answer, const Flow *flow, Start *start) {
    const Rules *rules =
        flow->policy.rules->valuation ? flow->policy.rules->valuation : flow->policy.rules;
    const Model *model = flow->at.model;
    /* A table's values are shifted by its scheme's own noise. */
    if (rules->valued < model->players || (rules->ops->tabulated && !model_has_chance(model)))
        return;
    Pool pool = {0};
    Policy policy;
    Lanes x[MAX_DIMS], value;
    policy_init(&policy, rules, &pool);
    lanes_load(model->states, start->point.state, 1, 1, x);
    lanes_load(1, &flow->start_time, 0, 1, &policy.time);
    lanes_load(1, flow->regime, 0, 1, &policy.regime);
    for (int i = 0; !attempt_starved(&answer->trial.attempt, pool.failed) && i < model->players;
         i++) {
        policy_value(&policy, i, 1, x, value);
        /* A very large game keeps the values of time 0 only. */
        start->integrated = isnan(value[0]) && rules->gain && !model_has_chance(model);
        start->point.value[i] = start->integrated ? start->point.value[i] : value[0];
    }
    pool_finish(&pool);
}

static void correct_values(Answer *answer, Flow *flow, Start *start) {
    const Rules *rules = flow->policy.rules;
    const Attempt *attempt = &answer->trial.attempt;
    Trail trail;
    trail_read(flow, &answer->orbit, &trail);
    answer->kinked |= trail.binds;
    const double at_rest = start == answer->start ? trail.last_residual : 0;
    /* Damping leaves a residual by design; what that does at rest, second answers show. */
    const bool damped = attempt->damping > 0 && rules->model->linear_quadratic;
    Errors least = {damped ? 0 : at_rest, trail.residual, at_rest};
    for (int i = 0; rules_have_values(rules) && i < rules->valued && isfinite(trail.value[i]);
         i++) {
        /* One formula leaves only round-off, which grows towards the end of its domain. */
        start->point.value[i] =
            trail.value[i] + (rules->space->box.holds_beyond ? 0 : trail.correction[i]);
        start->integrated = false;
    }
    answer->residual = errors_raised(answer->residual, least);
}

/* Under chance a grid's figures owe nothing to the calm path, which only shows where to look. */
static bool needs_path(const Answer *answer) {
    return !model_has_chance(answer->flow.at.model) ||
           answer->trial.attempt.rules->ops->ignores_bounds;
}

static void read_start(Answer *answer, Start *start, Attempt *attempt) {
    Flow *flow = &answer->flow;
    flow->policy.warm = 0;
    flow_evaluate_at(flow, flow->start_time, start->point.state);
    if (!batch_finite(&flow->at, 0))
        attempt_without_maximum(attempt, flow->at.model, flow->at.x);
    lanes_store(flow->at.model->controls, flow->at.u, 1, start->point.control, 1);
    read_values(answer, flow, start);
}

static void follow(Answer *answer, Flow *flow, Start *start, const Monitor *monitor,
                   Attempt *attempt) {
    const Model *model = flow->at.model;
    const Rules *rules = flow->policy.rules;
    orbit_trace(&answer->orbit, flow, start->point.state, false, monitor);
    fault_report(model, &answer->trial.plan, &answer->orbit, monitor, attempt);
    if (attempt->outcome)
        return;
    memcpy(start->point.control, answer->orbit.control, (size_t)model->controls * sizeof(double));
    memcpy(start->point.value, answer->orbit.welfare, sizeof start->point.value);
    start->integrated = true;
    if (model_is_plain(model) && rules->space && !rules->ops->tabulated)
        correct_values(answer, flow, start);
    else
        read_values(answer, flow, start);
}

/* A schedule holds from one state only, so each other state needs its own. */
static void follow_own_schedule(Answer *answer, Start *start, const Inquiry *inquiry,
                                Attempt *attempt) {
    Plan plan = answer->trial.plan;
    Pool pool = {0};
    Flow flow;
    plan.method->run(&(Problem){inquiry->model, inquiry->deciders, start->point.state,
                                .monitor = inquiry->monitor},
                     &plan, attempt);
    if (!attempt->outcome)
        flow_init(&flow, inquiry->model, attempt->rules, &pool);
    if (!attempt->outcome && !attempt_starved(attempt, pool.failed))
        follow(answer, &flow, start, inquiry->monitor, attempt);
    start->integrated = false; /* as the initial state's is, which shows the error */
    answer->trial.attempt.error = fmax(answer->trial.attempt.error, attempt->error);
    pool_finish(&pool);
    rules_destroy(attempt->rules);
}

/* A point fails alone, unless another method may do better or the whole solve must end. */
static void follow_point(Answer *answer, Start *start, const Inquiry *inquiry) {
    Attempt own = {0};
    if (answer->trial.attempt.rules->ops->follows_time)
        follow_own_schedule(answer, start, inquiry, &own);
    else if (needs_path(answer))
        follow(answer, &answer->flow, start, inquiry->monitor, &own);
    else
        read_start(answer, start, &own);
    if (own.outcome == OUTCOME_CANCELLED || own.outcome == OUTCOME_NO_MEMORY ||
        own.outcome == OUTCOME_BOUND_BINDS)
        attempt_end(&answer->trial.attempt, own.outcome, "%s", own.message);
    text_format(start->fault, sizeof start->fault, "%s", own.message);
    for (int i = 0; own.outcome && i < MAX_DIMS; i++)
        start->point.control[i] = start->point.value[i] = NAN;
}

/* Under chance, each player's share of a planner's welfare takes a solve of its own. */
static void value_players(Trial *trial, const Inquiry *inquiry) {
    const Monitor silent = monitor_silent(inquiry->monitor);
    if (model_has_chance(inquiry->model) && !rules_have_values(trial->attempt.rules) &&
        trial->plan.method->value_players)
        trial->plan.method->value_players(
            &(Problem){inquiry->model, inquiry->deciders, .monitor = &silent}, &trial->plan,
            &trial->attempt);
}

static void take_sizes(Answer *answer, const Model *model) {
    Point *size = &answer->size, *among_points = &answer->among_points;
    const Orbit *orbit = &answer->orbit;
    const bool natural = !model->scales_from_box;
    /* A stock that grows for ever is judged near its start. */
    const int samples = orbit->endless && !orbit->settles ? 1 : orbit->count;
    for (int k = 0; k < model->states; k++) {
        double largest = 0.1 * model->state_scale[k];
        for (int s = 0; s < samples; s++)
            largest = fmax(largest, fabs(orbit->state[s * model->states + k]));
        /* A rest at 0 has no size of its own. */
        const double rest =
            orbit->settles || model_has_end(model) ? fabs(orbit->steady_state[k]) : 0;
        size->state[k] = rest > 1e-6 * largest ? fmax(rest, 0.01 * largest) : largest;
    }
    for (int c = 0; c < model->controls; c++) {
        size->control[c] = (natural ? 1 : 0.01) * model->control_scale[c];
        double early = size->control[c]; /* growth far along the path is no measure of a point */
        for (int s = 0; !natural && s < samples; s++) {
            const double control = fabs(orbit->control[s * model->controls + c]);
            size->control[c] = fmax(size->control[c], control);
            early = fmax(early, control * exp(-model->discount * orbit->time[s]));
        }
        among_points->control[c] = (natural ? 1 : 0.1) * early;
        for (int t = 1; t < answer->starts; t++)
            among_points->control[c] =
                fmax(among_points->control[c], fabs(answer->start[t].point.control[c]));
    }
    for (int i = 0; i < model->players; i++) {
        const double time =
            natural ? 0.04 * fmin(1 / model->discounts[i], model->end_time)
                    : 0.01 * fmin(1 / (model->discounts[i] + model->pace), model->end_time);
        size->value[i] = fmax(fabs(answer->start->point.value[i]), time * model->payoff_scale[i]);
        among_points->value[i] = (natural ? 1 : 0.1) * size->value[i];
        for (int t = 1; t < answer->starts; t++)
            among_points->value[i] =
                fmax(among_points->value[i], fabs(answer->start[t].point.value[i]));
    }
}

void answer_follow(Answer *answer, const Answer *near, const Inquiry *inquiry) {
    const Model *model = inquiry->model;
    Attempt *attempt = &answer->trial.attempt;
    if (!attempt->outcome)
        value_players(&answer->trial, inquiry);
    if (attempt->outcome)
        return;
    answer->kinked = answer->trial.off_grid.binds;
    answer->starts = inquiry->point_count + 1;
    answer->start = pool_take(&answer->pool, (size_t)answer->starts, sizeof(Start));
    flow_init(&answer->flow, model, attempt->rules, &answer->pool);
    orbit_init(&answer->orbit, model, &answer->pool);
    if (attempt_starved(attempt, answer->pool.failed))
        return;
    for (int i = 0; i < answer->starts; i++)
        memcpy(answer->start[i].point.state, inquiry_start(inquiry, i),
               (size_t)model->states * sizeof(double));
    flow_set_moment(&answer->flow, inquiry->time, inquiry->regime);
    for (int i = 1; i < answer->starts && !attempt->outcome; i++)
        follow_point(answer, &answer->start[i], inquiry);
    flow_set_moment(&answer->flow, 0, 0);
    /* Tables are compared by their paths. */
    const bool borrows = near && !needs_path(answer) && !attempt->rules->ops->tabulated &&
                         box_equal(&near->trial.plan.box, &answer->trial.plan.box);
    if (!attempt->outcome && borrows) {
        answer->orbit = near->orbit;
        read_start(answer, answer->start, attempt);
    } else if (!attempt->outcome) {
        follow(answer, &answer->flow, answer->start, inquiry->monitor, attempt);
    }
    if (!attempt->outcome)
        take_sizes(answer, model);
}

void answer_finish(Answer *answer) {
    rules_destroy(answer->trial.attempt.rules);
    pool_finish(&answer->pool);
}

double answer_integration_error(Answer *answer, const Inquiry *inquiry) {
    const Model *model = inquiry->model;
    Tracing tracing = {0};
    double error = 0;
    flow_init(&tracing.flow, model, answer->trial.attempt.rules, &tracing.pool);
    orbit_init(&tracing.orbit, model, &tracing.pool);
    tracing.flow.hasty = true;
    for (int s = 0;
         !attempt_starved(&answer->trial.attempt, tracing.pool.failed) && s < answer->starts; s++) {
        const Start *start = &answer->start[s];
        if (!start->integrated || *start->fault)
            continue;
        flow_set_moment(&tracing.flow, s ? inquiry->time : 0, 0);
        orbit_trace(&tracing.orbit, &tracing.flow, start->point.state, false, inquiry->monitor);
        for (int i = 0; !tracing.orbit.fault && i < model->players; i++)
            error = fmax(error, fabs(tracing.orbit.welfare[i] - start->point.value[i]) /
                                    (s ? answer->among_points : answer->size).value[i]);
        error = fmax(error, FINEST_CLAIM);
    }
    pool_finish(&tracing.pool);
    return error;
}
