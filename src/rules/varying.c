#include "rules/varying.h"

#include <stdlib.h>
#include <string.h>

#include "approx/kernels.h"
#include "rules/history.h"

enum { MOST_KEPT_VALUES = 16384, STENCIL = 6 };

static size_t order_of(const Rules *rules) {
    return (size_t)rules->model->states + 1;
}

static size_t gain_count(const Rules *rules) {
    return (size_t)rules->model->regimes * (size_t)rules->model->controls * order_of(rules);
}

static size_t value_count(const Rules *rules) {
    return (size_t)rules->valued * (size_t)rules->model->regimes * order_of(rules) *
           order_of(rules);
}

static size_t kept_values(const Rules *rules) {
    return value_count(rules) <= MOST_KEPT_VALUES ? value_count(rules) : 0;
}

/* The time left, the gains, and the values. */
static double *knot(const Rules *rules, int index) {
    return rules->history + (size_t)index * (1 + gain_count(rules) + kept_values(rules));
}

bool varying_add_knot(Rules *rules, double left) {
    const size_t gains = gain_count(rules), values = kept_values(rules);
    double *entry = history_append(rules, 1 + gains + values);
    if (!entry)
        return false;
    entry[0] = left;
    memcpy(entry + 1, rules->gain, gains * sizeof(double));
    memcpy(entry + 1 + gains, rules->quadratic, values * sizeof(double));
    return true;
}

/* `count` entries of the knots, from `offset` on. */
static const double *interpolate(const Rules *rules, double time, size_t offset, size_t count,
                                 double *out) {
    const double left = clamp(rules->model->end_time - time, 0, *knot(rules, rules->moments - 1));
    int below = 0, above = rules->moments - 1;
    while (above - below > 1) {
        const int middle = (below + above) / 2;
        *(*knot(rules, middle) <= left ? &below : &above) = middle;
    }
    const int span = min_int(rules->step > 0 ? 2 : STENCIL, rules->moments);
    const int first = clamp_int(below + 1 - span / 2, 0, rules->moments - span);
    const double *near = knot(rules, first);
    const size_t stride = (size_t)(knot(rules, 1) - knot(rules, 0));
    memset(out, 0, count * sizeof(double));
    for (size_t a = 0; a < (size_t)span; a++) {
        double weight = 1;
        for (size_t b = 0; b < (size_t)span; b++)
            weight *=
                a == b ? 1 : (left - near[b * stride]) / (near[a * stride] - near[b * stride]);
        kernels()->combine(count, 1, out, weight, near + a * stride + 1 + offset, out);
    }
    return out;
}

const double *varying_gain(const Rules *rules, double time, int regime, double *room) {
    const size_t count = (size_t)rules->model->controls * order_of(rules),
                 offset = (size_t)regime * count;
    return rules->moments && time > 0 ? interpolate(rules, time, offset, count, room)
                                      : rules->gain + offset;
}

void varying_values(const Rules *rules, double time, double *out) {
    if (rules->moments && kept_values(rules))
        interpolate(rules, time, gain_count(rules), value_count(rules), out);
    else
        memcpy(out, rules->quadratic, value_count(rules) * sizeof(double));
}

static void prepare(Policy *policy, Pool *pool) {
    const size_t order = order_of(policy->rules);
    policy->moment = pool_doubles(pool, order * (order + (size_t)policy->rules->model->controls));
}

static void take_point(int states, const Lanes *x, int lane, double *z) {
    for (int k = 0; k < states; k++)
        z[k] = x[k][lane];
    z[states] = 1;
}

static double dot(int order, const double *a, const double *b) {
    double sum = 0;
    for (int s = 0; s < order; s++)
        sum += a[s] * b[s];
    return sum;
}

static double quadratic_at(int order, const double *matrix, const double *z) {
    double sum = 0;
    for (int r = 0; r < order; r++)
        sum += z[r] * dot(order, matrix + r * order, z);
    return sum;
}

static void controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    const Model *model = policy->rules->model;
    const int order = model->states + 1;
    const double *gain = NULL;
    double z[MAX_DIMS + 1];
    (void)time;
    for (int j = 0; j < count; j++) {
        if (!gain || policy->time[j] != policy->time[j - 1] ||
            policy->regime[j] != policy->regime[j - 1])
            gain = varying_gain(policy->rules, policy->time[j], (int)policy->regime[j],
                                policy->moment);
        take_point(model->states, x, j, z);
        for (int c = 0; c < model->controls; c++)
            u[c][j] = dot(order, gain + c * order, z);
    }
}

static size_t place_of(const Rules *rules, int player, int regime) {
    return (size_t)(player * rules->model->regimes + regime) * order_of(rules) * order_of(rules);
}

static void value(Policy *policy, int player, int count, const Lanes *x, double *out) {
    const Rules *rules = policy->rules;
    const size_t order = order_of(rules);
    double z[MAX_DIMS + 1];
    for (int j = 0; j < count; j++) {
        const size_t place = place_of(rules, player, (int)policy->regime[j]);
        take_point(rules->model->states, x, j, z);
        if (!rules->moments || policy->time[j] <= 0)
            out[j] = quadratic_at((int)order, rules->quadratic + place, z);
        else if (kept_values(rules))
            out[j] = quadratic_at((int)order,
                                  interpolate(rules, policy->time[j], gain_count(rules) + place,
                                              order * order, policy->moment),
                                  z);
        else
            out[j] = NAN;
    }
}

/* The value one step after time 0. */
static double value_ahead(const Rules *rules, int player, int regime, const double *z) {
    const size_t place = place_of(rules, player, regime);
    const int order = rules->model->states + 1;
    const double now = quadratic_at(order, rules->quadratic + place, z);
    return rules->moments
               ? now - rules->step * quadratic_at(order, rules->opening_change + place, z)
               : now;
}

/* L V, as in bellman/operator.h, for the shocks that the batch holds. */
static double operator_at(const Rules *rules, const Batch *at, int player, int lane) {
    const Model *model = at->model;
    const int n = model->states, regime = (int)batch_regime(at)[lane];
    const double step = rules->step, discount = model->discounts[player],
                 delta = 1 - discount * step;
    const double *own = rules->quadratic + place_of(rules, player, regime);
    double z[MAX_DIMS + 1], switching = 0;
    take_point(n, at->x, lane, z);
    const double here = quadratic_at(n + 1, own, z);
    for (int k = 0; k < n; k++)
        z[k] += step * at->rate[k][lane];
    const double ahead = value_ahead(rules, player, regime, z);
    for (int to = 0; model->regimes > 1 && to < model->regimes; to++)
        switching += at->rate[model_switch_channel(model, to)][lane] *
                     (value_ahead(rules, player, to, z) - ahead);
    if (step > 0)
        return (delta * ahead - here) / step + delta * switching;
    double sum = switching - discount * here -
                 quadratic_at(n + 1, rules->opening_change + place_of(rules, player, regime), z);
    for (int k = 0; k < n; k++) {
        sum += 2 * at->rate[k][lane] * dot(n + 1, own + k * (n + 1), z);
        if (model->diffuses)
            sum += 2 * at->rate[model_noise_channel(model, k)][lane] * own[k * (n + 2)];
    }
    return sum;
}

/* At time 0, from the model's own formulas rather than the matrices read off them. */
static bool residual(Policy *policy, Batch *at, Lanes *out) {
    const Model *model = at->model;
    Pool pool = {0};
    Outcomes outcomes;
    if (model->bends_shocks)
        outcomes_make(&outcomes, model->shock, model->shocks, MAX_QUADRATURE, &pool);
    else
        outcomes_match_variances(&outcomes, model->shock, model->shocks, &pool);
    memset(policy->time, 0, sizeof policy->time);
    memset(batch_time(at), 0, sizeof(Lanes));
    memcpy(batch_regime(at), policy->regime, sizeof(Lanes));
    controls(policy, LANES, NULL, at->x, at->u);
    for (int i = 0; i < model->players; i++)
        lanes_load(1, &(double){pool.failed ? NAN : 0}, 0, 1, out + i);
    for (int q = 0; !pool.failed && q < outcomes.count; q++) {
        lanes_load(model->shocks, outcomes.value + q * model->shocks, 1, 1,
                   at->x + model->states + ROW_SHOCKS);
        batch_evaluate(at);
        for (int i = 0; i < model->players; i++)
            for (int j = 0; j < LANES; j++)
                out[i][j] +=
                    outcomes.weight[q] * (at->payoff[i][j] + operator_at(policy->rules, at, i, j));
    }
    batch_reset_shocks(at);
    pool_finish(&pool);
    return false;
}

static const RulesOps VARYING_OPS = {prepare, controls, value, residual, .ignores_bounds = true};

Rules *rules_varying(const Model *model, double step) {
    Rules *rules = rules_allocate(&VARYING_OPS, model, step);
    if (!rules)
        return NULL;
    rules->valued = model->parties;
    rules->gain = pool_doubles(&rules->pool, gain_count(rules));
    rules->quadratic = pool_doubles(&rules->pool, value_count(rules));
    rules->opening_change = pool_doubles(&rules->pool, value_count(rules));
    return rules_checked(rules);
}
