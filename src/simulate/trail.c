#include "simulate/trail.h"

enum { MOST_SAMPLES = 4 * LANES };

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

/* The members of a coalition share their discount, so any of them gives its weights. */
static int party_of(const Rules *rules, int value) {
    int party = value;
    while (!rules_have_values(rules) && rules->model->decider[party] != value)
        party++;
    return party;
}

/* Far along an endless path, payoffs outgrow their scale. */
static double payoff_size(const Flow *flow, int player, int lane) {
    const Rules *rules = flow->policy.rules;
    return fmax(rules->model->payoff_scale[player],
                rules->space->box.holds_beyond ? fabs(flow->at.payoff[0][lane]) : 0);
}

void trail_read(Flow *flow, const Orbit *orbit, Trail *out) {
    const Rules *rules = flow->policy.rules;
    const int n = rules->model->states, count = min_int(orbit->count, MOST_SAMPLES);
    Batch *at = &flow->at;
    Lanes residual[MAX_DIMS];
    *out = (Trail){0};
    at->count = LANES;
    for (int first = 0; first < count; first += LANES) {
        for (int j = 0; j < LANES; j++)
            for (int k = 0; k < n; k++)
                at->x[k][j] = orbit->state[sample_of(orbit, count, first + j) * n + k];
        out->binds |= rules->ops->residual(&flow->policy, at, residual);
        batch_evaluate(at);
        out->last_residual = 0;
        for (int i = 0; i < rules->valued; i++) {
            double weight[MOST_SAMPLES] = {0};
            weigh_trail(flow, orbit, count, party_of(rules, i), weight);
            for (int j = 0; j < LANES; j++) {
                out->correction[i] += weight[first + j] * residual[i][j];
                out->residual =
                    worse(out->residual, fabs(residual[i][j]) / payoff_size(flow, i, j));
            }
            out->last_residual = worse(out->last_residual, fabs(residual[i][LANES - 1]) /
                                                               payoff_size(flow, i, LANES - 1));
        }
    }
    lanes_load(n, orbit->state, 1, 1, at->x);
    for (int i = 0; i < rules->valued; i++) {
        policy_value(&flow->policy, i, 1, at->x, residual[0]);
        out->value[i] = residual[0][0];
    }
}
