#include "simulate/flow.h"

#include <math.h>
#include <string.h>

void flow_init(Flow *flow, const Model *model, const Rules *rules, Pool *pool) {
    const size_t states = (size_t)model->states;
    *flow = (Flow){
        .rule = pool_lanes(pool, (size_t)model->controls),
        .offset = pool_lanes(pool, (size_t)model->controls),
        .start = pool_lanes(pool, states),
        .velocity = pool_lanes(pool, states),
        .income = pool_lanes(pool, (size_t)model->players),
        .sum = pool_lanes(pool, states),
    };
    batch_init(&flow->at, model, pool);
    policy_init(&flow->policy, rules, pool);
    for (int c = 0; c < model->controls; c++)
        flow->factor[c] = 1;
}

void flow_expect_deviation(Flow *flow, int player, Pool *pool) {
    const Rules *rules = flow->policy.rules;
    if (player == rules->model->leader && !rules->ops->follows_time && response_matters(rules))
        flow->response = response_create(rules, pool);
}

void flow_copy_deviation(Flow *flow, const Flow *from, Pool *pool) {
    memcpy(flow->factor, from->factor, sizeof flow->factor);
    memcpy(flow->offset, from->offset, (size_t)flow->at.model->controls * sizeof(Lanes));
    if (from->response)
        flow->response = response_create(flow->policy.rules, pool);
}

void flow_set_moment(Flow *flow, double time, int regime) {
    flow->start_time = time;
    for (int j = 0; j < LANES; j++)
        flow->regime[j] = regime;
}

double flow_state_size(const Flow *flow, int state, double x) {
    const Space *space = flow->policy.rules->space;
    if (space && space->box.logarithmic[state] &&
        (space->box.endless_below[state] || space->box.holds_beyond))
        return fabs(box_distance(&space->box, state, x));
    return fabs(x) + flow->at.model->state_scale[state];
}

/* A table stops the motion at a wall, but a step of the integrator can look past it. */
static void keep_within_walls(Batch *at) {
    const Model *model = at->model;
    for (int k = 0; k < model->states; k++)
        for (int j = 0; j < at->count; j++)
            at->x[k][j] = clamp(at->x[k][j], model->wall_below[k] ? model->box.lower[k] : -INFINITY,
                                model->wall_above[k] ? model->box.upper[k] : INFINITY);
}

static void stop_at_walls(Batch *at) {
    const Model *model = at->model;
    for (int k = 0; k < model->states; k++)
        for (int j = 0; j < at->count; j++)
            if (at->rate[k][j] < 0 ? model->wall_below[k] && at->x[k][j] <= model->box.lower[k]
                                   : model->wall_above[k] && at->x[k][j] >= model->box.upper[k])
                at->rate[k][j] = 0;
}

void flow_evaluate(Flow *flow) {
    Batch *at = &flow->at;
    const bool tabulated = flow->policy.rules->ops->tabulated;
    if (tabulated)
        keep_within_walls(at);
    if (!model_is_plain(at->model)) {
        memcpy(batch_time(at), flow->time, sizeof(Lanes));
        memcpy(batch_regime(at), flow->regime, sizeof(Lanes));
        memcpy(flow->policy.regime, flow->regime, sizeof(Lanes));
    }
    policy_controls(&flow->policy, at->count, flow->time, at->x, flow->rule);
    batch_bounds(at);
    for (int c = 0; c < at->model->controls; c++)
        for (int j = 0; j < at->count; j++)
            at->u[c][j] = clamp(flow->factor[c] * flow->rule[c][j] + flow->offset[c][j],
                                at->lower[c][j], at->upper[c][j]);
    if (flow->response)
        response_apply(flow->response, at, flow->rule);
    batch_evaluate(at);
    if (tabulated)
        stop_at_walls(at);
}

void flow_evaluate_at(Flow *flow, double time, const double *x) {
    flow->at.count = 1;
    flow->time[0] = time;
    for (int k = 0; k < flow->at.model->states; k++)
        flow->at.x[k][0] = x[k];
    flow_evaluate(flow);
}

double flow_jacobian(Flow *flow, double time, const double *x, double *jacobian) {
    Batch *at = &flow->at;
    const int n = at->model->states;
    const double *scale = at->model->state_scale;
    const Space *space = flow->policy.rules->space; /* formulas may be undefined beyond its box */
    for (int first = 0; first < n; first += LANES - 1) { /* lane 0 is the point itself */
        at->count = 1 + min_int(LANES - 1, n - first);
        lanes_load(n, x, 1, 1, at->x);
        lanes_load(1, &time, 0, 1, &flow->time);
        lanes_load(1, flow->regime, 0, 1, &flow->regime);
        for (int j = 1, k = first; j < at->count; j++, k++) {
            const double nudge = 1e-7 * flow_state_size(flow, k, x[k]);
            at->x[k][j] += space && x[k] + nudge > space->box.upper[k] ? -nudge : nudge;
        }
        flow_evaluate(flow);
        for (int j = 1, k = first; j < at->count; j++, k++)
            for (int r = 0; r < n; r++)
                jacobian[r * n + k] = (at->rate[r][j] - at->rate[r][0]) / (at->x[k][j] - x[k]);
    }
    double plain = 0, scaled = 0;
    for (int r = 0; r < n; r++) {
        double plain_row = 0, scaled_row = 0;
        for (int k = 0; k < n; k++) {
            plain_row += fabs(jacobian[r * n + k]);
            scaled_row += fabs(jacobian[r * n + k]) * scale[k] / scale[r];
        }
        plain = fmax(plain, plain_row);
        scaled = fmax(scaled, scaled_row);
    }
    return fmax(fmin(plain, scaled) + flow_impatience(flow),
                at->model->pace + at->model->stiffness);
}

static double compounded(const Flow *flow, double discount) {
    const double step = flow->policy.rules->step;
    return step > 0 ? -log1p(-discount * step) / step : discount;
}

double flow_discount_rate(const Flow *flow) {
    return compounded(flow, flow->at.model->discount);
}

double flow_discount(const Flow *flow, int player, double time) {
    return exp(-compounded(flow, flow->at.model->discounts[player]) * time);
}

double flow_annuity(const Flow *flow, int player, double time) {
    const double rho = flow->at.model->discounts[player];
    return rho > 0 ? -expm1(-compounded(flow, rho) * time) / rho : time;
}

double flow_perpetuity(const Flow *flow, int player) {
    const double rho = flow->at.model->discounts[player];
    return rho > 0 ? 1 / rho : 0;
}

double flow_impatience(const Flow *flow) {
    double most = 0;
    for (int i = 0; i < flow->at.model->players; i++)
        most = fmax(most, flow->at.model->discounts[i]);
    return most;
}

double flow_next_step(const Flow *flow, double last, double rate) {
    if (flow->direct)
        return flow->policy.rules->step;
    /* Short while fast transients live, then as long as Runge-Kutta's stability allows. */
    const double haste = 1 + flow->hasty;
    return last > 0 ? fmin((1 + 0.02 * haste) * last, 1.2 / rate) : 0.05 * haste / rate;
}

/* to = keep * to + weight * from */
static void accumulate(int rows, int count, double keep, Lanes *to, double weight,
                       const Lanes *from) {
    for (int r = 0; r < rows; r++)
        for (int j = 0; j < count; j++)
            to[r][j] = (keep != 0 ? to[r][j] : 0) + weight * from[r][j];
}

/* A game with a small step h is followed in longer strides, along the smooth flow that passes
 * through its states: differences of three successive rates give that to third order in h. */
static void measure_velocity(Flow *flow, bool evaluated) {
    static const double weights[] = {11.0 / 6, -7.0 / 6, 2.0 / 6};
    Batch *at = &flow->at;
    const Model *model = at->model;
    const double step = flow->policy.rules->step;
    for (int k = 0; k < (step > 0 ? 3 : 1); k++) {
        if (k > 0) {
            accumulate(model->states, at->count, 1, at->x, step, at->rate);
            for (int j = 0; j < at->count; j++)
                flow->time[j] += step;
        }
        if (k > 0 || !evaluated)
            flow_evaluate(flow);
        const double weight = step > 0 ? weights[k] : 1;
        accumulate(model->states, at->count, k, flow->velocity, weight, at->rate);
        for (int i = 0; i < model->players; i++) {
            const double delta = 1 - model->discounts[i] * step;
            accumulate(1, at->count, k, flow->income + i,
                       weight * (k > 0 ? delta : 1) * (k > 1 ? delta : 1), at->payoff + i);
        }
    }
}

/* The stages of Runge-Kutta's method. */
static const double REACH[] = {0, 0.5, 0.5, 1}, SHARE[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

/* Adds a stage's discounted income, with weights that integrate a constant payoff exactly. */
static void add_income(const Flow *flow, int stage, const double *tau, Lanes *reward) {
    const Model *model = flow->at.model;
    Lanes weight;
    for (int i = 0; i < model->players; i++) {
        const bool fresh = i == 0 || model->discounts[i] != model->discounts[i - 1];
        const double rate = fresh ? compounded(flow, model->discounts[i]) : 0;
        for (int j = 0; fresh && j < flow->at.count; j++) {
            const double lost = expm1(-rate * tau[j] / 2), half = 1 + lost;
            const double length = rate > 0 ? -lost * (1 + half) / rate : tau[j];
            weight[j] = SHARE[stage] * (stage > 0 ? half : 1) * (stage > 2 ? half : 1) * length *
                        6 / (1 + half * (4 + half));
        }
        for (int j = 0; j < flow->at.count; j++)
            reward[i][j] = (stage ? reward[i][j] : 0) + weight[j] * flow->income[i][j];
    }
}

void flow_advance(Flow *flow, const double *tau, Lanes *reward) {
    Batch *at = &flow->at;
    const int states = at->model->states, players = at->model->players;
    if (flow->direct) {
        accumulate(states, at->count, 1, at->x, tau[0], at->rate);
        accumulate(players, at->count, 0, reward, tau[0], at->payoff);
        return;
    }
    Lanes start_time;
    memcpy(start_time, flow->time, sizeof start_time);
    accumulate(states, at->count, 0, flow->start, 1, at->x);
    for (int stage = 0; stage < 4; stage++) {
        for (int j = 0; stage > 0 && j < at->count; j++) {
            flow->time[j] = start_time[j] + REACH[stage] * tau[j];
            for (int k = 0; k < states; k++)
                at->x[k][j] = flow->start[k][j] + REACH[stage] * tau[j] * flow->velocity[k][j];
        }
        measure_velocity(flow, stage == 0);
        accumulate(states, at->count, stage, flow->sum, SHARE[stage], flow->velocity);
        add_income(flow, stage, tau, reward);
    }
    for (int j = 0; j < at->count; j++) {
        flow->time[j] = start_time[j];
        for (int k = 0; k < states; k++)
            at->x[k][j] = flow->start[k][j] + tau[j] * flow->sum[k][j];
    }
}

bool flow_inside(const Flow *flow, int lane, int *culprit) {
    const Space *space = flow->policy.rules->space;
    for (*culprit = 0; *culprit < flow->at.model->states; ++*culprit) {
        const double x = flow->at.x[*culprit][lane];
        if (!isfinite(x))
            return false;
        if (!space || (space->box.holds_beyond && box_length(&space->box, *culprit, x, 1) > 0))
            continue;
        const Box *box = &space->box;
        const double low = box_coordinate(box, *culprit, box->lower[*culprit]),
                     high = box_coordinate(box, *culprit, box->upper[*culprit]);
        if (!(fabs(box_coordinate(box, *culprit, x) - (low + high) / 2) <= 0.5001 * (high - low)))
            return false;
    }
    return true;
}
