#include "solve/answer.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "solve/fault.h"

/* Of welfare that is integrated along a path, and along one too long to follow closely. */
static const double INTEGRATION_ERROR = 3e-7, ROUGH_INTEGRATION_ERROR = 1e-3;

static int sample_of(const Orbit *orbit, int count, int s) {
    return s < count - 1 ? s * (orbit->count - 1) / (count - 1) : orbit->count - 1;
}

static void weigh_trail(const Flow *flow, const Orbit *orbit, int count, int party,
                        double *weight) {
    const double forward =
        orbit->direct && count == orbit->count ? 0 : 0.5; /* a sum, or trapezoids */
    double before = 0;
    for (int s = 0; s < count; s++) {
        const double time = orbit->time[sample_of(orbit, count, s)];
        const double span =
            flow_discount(flow, party, before) * flow_annuity(flow, party, time - before);
        weight[s] = forward * span;
        weight[max_int(s - 1, 0)] += (1 - forward) * span;
        before = time;
    }
    weight[count - 1] += flow_discount(flow, party, before) / flow->at.model->discounts[party];
}

static void lay_trail(Trail *trail, const Flow *flow, const Orbit *orbit) {
    const Model *model = flow->at.model;
    const int n = model->states, count = min_int(orbit->count, TRAIL_BATCHES * LANES);
    trail->batches = (count + LANES - 1) / LANES;
    for (int s = 0; s < trail->batches * LANES; s++)
        for (int k = 0; k < n; k++)
            trail->x[s / LANES * n + k][s % LANES] =
                orbit->state[sample_of(orbit, count, s) * n + k];
    for (int i = 0; i < model->players; i++)
        weigh_trail(flow, orbit, count, i, (double *)(trail->weight + i * TRAIL_BATCHES));
}

/* The members of a coalition share their discount, so any of them gives its weights. */
static const Lanes *weights_of(const Trail *trail, const Rules *rules, int value) {
    int party = value;
    while (!rules_have_values(rules) && rules->model->decider[party] != value)
        party++;
    return trail->weight + party * TRAIL_BATCHES;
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
        Lanes dwarfing = {0}; /* far along an endless path, payoffs outgrow their scale */
        if (rules->space->box.holds_beyond)
            batch_evaluate(at);
        for (int j = 0; rules->space->box.holds_beyond && j < LANES; j++)
            dwarfing[j] = fabs(at->payoff[0][j]);
        for (int i = 0; i < rules->valued; i++) {
            const double *weight = weights_of(trail, rules, i)[b];
            for (int j = 0; j < LANES; j++) {
                out->value[i] += weight[j] * residual[i][j];
                out->residual = worse(out->residual, fabs(residual[i][j]) /
                                                         fmax(model->payoff_scale[i], dwarfing[j]));
            }
            out->last_residual =
                worse(out->last_residual, fabs(residual[i][LANES - 1]) /
                                              fmax(model->payoff_scale[i], dwarfing[LANES - 1]));
        }
    }
}

/* Under chance no one path gives the welfare, and with an end a planner's path does. */
static void read_values(Answer *answer, const Flow *flow, Trail *trail) {
    const Rules *rules =
        flow->policy.rules->valuation ? flow->policy.rules->valuation : flow->policy.rules;
    const Model *model = flow->at.model;
    if (rules->valued < model->players || (rules->ops->tabulated && !model_has_chance(model)))
        return;
    Pool pool = {0};
    Policy policy;
    Lanes x[MAX_DIMS], value;
    policy_init(&policy, rules, &pool);
    lanes_load(model->states, trail->point.state, 1, 1, x);
    lanes_load(1, &flow->start_time, 0, 1, &policy.time);
    lanes_load(1, flow->regime, 0, 1, &policy.regime);
    for (int i = 0; !attempt_starved(&answer->trial.attempt, pool.failed) && i < model->players;
         i++) {
        policy_value(&policy, i, 1, x, value);
        /* A very large game keeps the values of time 0 only. */
        const bool from_path = isnan(value[0]) && rules->gain && !model_has_chance(model);
        trail->integration_error = from_path ? INTEGRATION_ERROR : 0;
        trail->point.value[i] = from_path ? trail->point.value[i] : value[0];
    }
    pool_finish(&pool);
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
    if (!model_is_plain(model)) {
        read_values(answer, flow, trail);
        return;
    }
    if (rules->ops->tabulated) /* whose values are shifted by the scheme's own noise */
        return;
    if (rules->space) {
        Reading reading = {pool_lanes(&answer->pool, (size_t)TRAIL_BATCHES * model->controls)};
        trail->x = pool_lanes(&answer->pool, (size_t)TRAIL_BATCHES * model->states);
        trail->weight = pool_lanes(&answer->pool, (size_t)TRAIL_BATCHES * model->players);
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

static void set_moment(Flow *flow, double time, int regime) {
    flow->start_time = time;
    for (int j = 0; j < LANES; j++)
        flow->regime[j] = regime;
}

void trial_value_players(Trial *trial, const Inquiry *inquiry) {
    const Rules *rules = trial->attempt.rules;
    if (!trial->attempt.outcome && model_has_chance(inquiry->model) && !rules_have_values(rules) &&
        !rules->valuation && trial->plan.method->value_players) {
        const Monitor silent = monitor_silent(inquiry->grid.monitor);
        trial->plan.method->value_players(
            &(Problem){inquiry->model, inquiry->grid.model, .monitor = &silent}, &trial->plan,
            &trial->attempt);
    }
}

void answer_follow(Answer *answer, const Trial *trial, const Inquiry *inquiry) {
    const Model *model = inquiry->model;
    *answer = (Answer){
        .trial = *trial, .trails = inquiry->point_count + 1, .kinked = trial->off_grid.binds};
    Attempt *attempt = &answer->trial.attempt;
    trial_value_players(&answer->trial, inquiry);
    if (attempt->outcome)
        return;
    answer->trail = pool_take(&answer->pool, (size_t)answer->trails, sizeof(Trail));
    flow_init(&answer->flow, model, attempt->rules, &answer->pool);
    orbit_init(&answer->orbit, model, &answer->pool);
    if (attempt_starved(attempt, answer->pool.failed))
        return;
    set_moment(&answer->flow, inquiry->time, inquiry->regime);
    for (int i = 0; i < inquiry->point_count && !attempt->outcome; i++) {
        answer->trail[i + 1].point = inquiry->points[i];
        follow_point(answer, &answer->trail[i + 1], inquiry);
    }
    set_moment(&answer->flow, 0, 0);
    memcpy(answer->trail->point.state, model->initial, sizeof model->initial);
    if (!attempt->outcome)
        follow(answer, &answer->flow, answer->trail, inquiry->grid.monitor, attempt);
}

void answer_finish(Answer *answer) {
    rules_destroy(answer->trial.attempt.rules);
    answer->trial.attempt.rules = NULL;
    pool_finish(&answer->pool);
}

void answer_sizes(const Answer *answer, const Model *model, Point *size, Point *among_points) {
    const Orbit *orbit = &answer->orbit;
    const bool natural = !model->scales_from_box;
    /* A stock that grows for ever is judged near its start. */
    const int samples = orbit->endless && !orbit->settles ? 1 : orbit->count;
    *among_points = *size = (Point){0};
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
        for (int s = 0; !natural && s < samples; s++)
            size->control[c] =
                fmax(size->control[c], fabs(orbit->control[s * model->controls + c]));
        among_points->control[c] = (natural ? 1 : 0.1) * size->control[c];
        for (int t = 1; t < answer->trails; t++)
            among_points->control[c] =
                fmax(among_points->control[c], fabs(answer->trail[t].point.control[c]));
    }
    for (int i = 0; i < model->players; i++) {
        const double time =
            fmin(natural ? 1 / model->discounts[i] : 0.01 / (model->discounts[i] + model->pace),
                 model->end_time);
        size->value[i] = fmax(fabs(answer->trail->point.value[i]), time * model->payoff_scale[i]);
        among_points->value[i] = (natural ? 1 : 0.1) * size->value[i];
        for (int t = 1; t < answer->trails; t++)
            among_points->value[i] =
                fmax(among_points->value[i], fabs(answer->trail[t].point.value[i]));
    }
}

void answer_allow_for_box(Answer *answer) {
    const double least = 2e-4; /* fitted to two-player pollution games, on boxes placed two ways */
    const Rules *rules = answer->trial.attempt.rules;
    const Orbit *orbit = &answer->orbit;
    Batch *at = &answer->flow.at;
    if (answer->trial.attempt.outcome || !rules->space || rules->model->players == 1 ||
        rules->model->states == 1)
        return;
    const Model *model = at->model;
    bool binds = false;
    at->count = 1;
    for (int s = 0; s < orbit->count && !binds; s++) {
        const double *u = orbit->control + s * model->controls;
        lanes_load(model->states, orbit->state + s * model->states, 1, 1, at->x);
        batch_bounds(at);
        for (int c = 0; c < model->controls; c++)
            binds |= u[c] <= at->lower[c][0] || u[c] >= at->upper[c][0];
    }
    Errors *errors = &answer->errors;
    if (binds)
        *errors = (Errors){worse(least, errors->steady_state), fmax(least, errors->control),
                           fmax(least, errors->welfare)};
}
