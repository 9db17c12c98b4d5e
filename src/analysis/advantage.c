#include "analysis/advantage.h"

#include <math.h>
#include <string.h>

void appraiser_init(Appraiser *appraiser, const Model *model, const Rules *rules, Pool *pool) {
    const bool own = rules->valued >= model->players;
    policy_init(&appraiser->values, !own && rules->valuation ? rules->valuation : rules, pool);
    batch_init(&appraiser->at, model, pool);
    draws_init(&appraiser->draws, model, pool);
    if (!pool->failed)
        draws_renew(&appraiser->draws, (Draw){0});
    appraiser->moved = pool_lanes(pool, (size_t)model->states);
    appraiser->state_reach = appraiser->time_reach = 1;
}

/* At the states `moved`. */
static void value_at(Appraiser *appraiser, int player, double time, const double *regime,
                     double *value) {
    Policy *values = &appraiser->values;
    const Model *model = appraiser->at.model;
    /* A schedule's values are those of its start alone. */
    const int valued = values->rules->ops->follows_time ? 0 : values->rules->valued;
    const bool merged = valued > model->players;
    lanes_load(1, &time, 0, 1, &values->time);
    memcpy(values->regime, regime, sizeof(Lanes));
    memset(value, 0, sizeof(Lanes));
    for (int i = 0; valued >= model->players && i < valued; i++) {
        if ((merged ? model->decider[i] : i) != player)
            continue;
        Lanes part; /* a planner's value is the weighted sum of the players' */
        policy_value(values, i, LANES, appraiser->moved, part);
        for (int j = 0; j < LANES; j++)
            value[j] += (merged ? model->stake[i] : 1) * part[j];
    }
}

static void take_states(Appraiser *appraiser, const Flow *flow) {
    memcpy(appraiser->moved, flow->at.x, (size_t)flow->at.model->states * sizeof(Lanes));
}

/* Adds hazard * (V in another regime - `here`), at the states `moved`. */
static void add_switches(Appraiser *appraiser, const Batch *at, int player, double time,
                         const double *here, double *rate) {
    for (int r = 0; at->model->regimes > 1 && r < at->model->regimes; r++) {
        const double *hazard = at->rate[model_switch_channel(at->model, r)];
        Lanes regime, there;
        lanes_load(1, (double[]){r}, 0, 1, &regime);
        value_at(appraiser, player, time, regime, there);
        for (int j = 0; j < LANES; j++)
            rate[j] += hazard[j] == 0 ? 0 : hazard[j] * (there[j] - here[j]);
    }
}

static void add_motion(Appraiser *appraiser, const Flow *flow, int player, int k,
                       const double *here, double *rate) {
    const Batch *at = &flow->at;
    Lanes nudge, beside[2];
    for (int side = 0; side < 2; side++) {
        for (int j = 0; j < LANES; j++) {
            nudge[j] =
                appraiser->state_reach * value_nudge(appraiser->values.rules, k, at->x[k][j]);
            appraiser->moved[k][j] = at->x[k][j] + (side ? nudge[j] : -nudge[j]);
        }
        value_at(appraiser, player, flow->time[0], flow->regime, beside[side]);
    }
    memcpy(appraiser->moved[k], at->x[k], sizeof(Lanes));
    for (int j = 0; j < LANES; j++) {
        rate[j] += at->rate[k][j] * (beside[1][j] - beside[0][j]) / (2 * nudge[j]);
        if (at->model->diffuses)
            rate[j] += at->rate[model_noise_channel(at->model, k)][j] *
                       (beside[1][j] - 2 * here[j] + beside[0][j]) / (nudge[j] * nudge[j]);
    }
}

static void continuous_rate(Appraiser *appraiser, const Flow *flow, int player, const double *here,
                            double *rate) {
    const Model *model = flow->at.model;
    const double time = flow->time[0];
    for (int j = 0; j < LANES; j++)
        rate[j] = flow->at.payoff[player][j] - model->discounts[player] * here[j];
    for (int k = 0; k < model->states; k++)
        add_motion(appraiser, flow, player, k, here, rate);
    add_switches(appraiser, &flow->at, player, time, here, rate);
    if (!model_has_end(model))
        return;
    const double moment = appraiser->time_reach * 1e-7 * model->end_time;
    Lanes later;
    value_at(appraiser, player, time + moment, flow->regime, later);
    for (int j = 0; j < LANES; j++)
        rate[j] += (later[j] - here[j]) / moment;
}

static void take_point(Appraiser *appraiser, const Flow *flow) {
    Batch *at = &appraiser->at;
    memcpy(at->x, flow->at.x, (size_t)at->model->states * sizeof(Lanes));
    memcpy(at->u, flow->at.u, (size_t)at->model->controls * sizeof(Lanes));
    memcpy(batch_time(at), flow->time, sizeof(Lanes));
    memcpy(batch_regime(at), flow->regime, sizeof(Lanes));
}

static void discrete_rate(Appraiser *appraiser, const Flow *flow, int player, const double *here,
                          double *rate) {
    Batch *at = &appraiser->at;
    const Model *model = at->model;
    const double step = flow->policy.rules->step, delta = 1 - model->discounts[player] * step;
    const double next_time = fmin(flow->time[0] + step, model->end_time);
    take_point(appraiser, flow);
    memset(rate, 0, sizeof(Lanes));
    for (int o = 0; o < appraiser->draws.count; o++) {
        Lanes next, switching = {0};
        for (int s = 0; s < model->shocks; s++)
            memcpy(batch_shock(at, s), appraiser->draws.value[o * model->shocks + s],
                   sizeof(Lanes));
        batch_evaluate(at);
        for (int k = 0; k < model->states; k++) /* a wall stops a draw, as it does the path */
            for (int j = 0; j < LANES; j++)
                appraiser->moved[k][j] =
                    clamp(at->x[k][j] + step * at->rate[k][j],
                          model->wall_below[k] ? model->box.lower[k] : -INFINITY,
                          model->wall_above[k] ? model->box.upper[k] : INFINITY);
        value_at(appraiser, player, next_time, flow->regime, next);
        add_switches(appraiser, at, player, next_time, next, switching);
        for (int j = 0; j < LANES; j++)
            rate[j] +=
                appraiser->draws.weight[o][j] *
                (at->payoff[player][j] + (delta * next[j] - here[j]) / step + delta * switching[j]);
    }
}

void appraiser_value(Appraiser *appraiser, const Flow *flow, int player, double *value) {
    take_states(appraiser, flow);
    value_at(appraiser, player, flow->time[0], flow->regime, value);
}

void advantage_rate(Appraiser *appraiser, const Flow *flow, int player, double *rate) {
    Lanes here;
    appraiser_value(appraiser, flow, player, here);
    (flow->policy.rules->step > 0 ? discrete_rate : continuous_rate)(appraiser, flow, player, here,
                                                                     rate);
}

void advantage_at_end(Appraiser *appraiser, const Flow *flow, int player, double *surplus) {
    take_states(appraiser, flow);
    take_point(appraiser, flow);
    batch_terminal(&appraiser->at);
    value_at(appraiser, player, flow->at.model->end_time, flow->regime, surplus);
    for (int j = 0; j < LANES; j++)
        surplus[j] = appraiser->at.payoff[player][j] - surplus[j];
}
