#include "simulate/sampler.h"

#include <math.h>
#include <string.h>

/* The channels before these are the states' noises. */
enum { CHANNEL_SWITCH = MAX_DIMS, CHANNEL_SHOCKS, CHANNELS = 4 * MAX_DIMS };

/* The finaliser of SplitMix64. */
static uint64_t mix(uint64_t bits) {
    bits += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

static uint64_t draw_bits(Draw draw, int lane, int channel) {
    const uint64_t path = mix(mix(draw.seed) + (uint64_t)(draw.first_path + lane));
    return mix(path ^ mix((uint64_t)draw.step * CHANNELS + (uint64_t)channel));
}

static double fraction(uint64_t bits) {
    return ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

double draw_uniform(Draw draw, int lane, int channel) {
    return fraction(draw_bits(draw, lane, channel));
}

/* Marsaglia's polar method. */
double draw_normal(Draw draw, int lane, int channel) {
    for (uint64_t bits = draw_bits(draw, lane, channel);; bits = mix(bits)) {
        const double a = ((double)(bits >> 32) + 0.5) * 0x1p-31 - 1,
                     b = ((double)(bits & UINT32_MAX) + 0.5) * 0x1p-31 - 1, square = a * a + b * b;
        if (square < 1)
            return a * sqrt(-2 * log(square) / square);
    }
}

void sampler_start(Flow *flow, int count, double time, int regime, const double *x) {
    flow->at.count = count;
    flow->policy.warm = 0;
    lanes_load(flow->at.model->states, x, 1, 1, flow->at.x);
    lanes_load(1, &time, 0, 1, &flow->time);
    lanes_load(1, (double[]){regime}, 0, 1, &flow->regime);
}

void sampler_evaluate(Flow *flow, Draw draw, double tau) {
    const Model *model = flow->at.model;
    for (int s = 0; s < model->shocks; s++) {
        const double mean = shock_mean(&model->shock[s]);
        const double narrowing = tau > 1.5 * model->step ? sqrt(model->step / tau) : 1;
        for (int j = 0; j < flow->at.count; j++) {
            const double value =
                shock_at(&model->shock[s], draw_normal(draw, j, CHANNEL_SHOCKS + s));
            batch_shock(&flow->at, s)[j] =
                narrowing < 1 ? mean + narrowing * (value - mean) : value;
        }
    }
    flow_evaluate(flow);
}

static double within_walls(const Model *model, int k, double x) {
    return clamp(x, model->wall_below[k] ? model->box.lower[k] : -INFINITY,
                 model->wall_above[k] ? model->box.upper[k] : INFINITY);
}

/* Stopping the noise at a wall would bias the state by the square root of the step. */
static double reflected(const Model *model, int k, double x) {
    return within_walls(model, k, 2 * within_walls(model, k, x) - x);
}

/* NaN unless the axis is logarithmic, and x inside its domain. */
static double nearer_end(const Space *space, int k, double x) {
    if (!space || !(box_length(&space->box, k, x, 0) > 0))
        return NAN;
    const double below = space->box.end_below[k], above = space->box.end_above[k];
    return x - below < above - x ? below : above;
}

static void move_state(Flow *flow, Draw draw, double tau, int k) {
    Batch *at = &flow->at;
    const Model *model = at->model;
    const Space *space = flow->policy.rules->space;
    for (int j = 0; j < at->count; j++) {
        const double half_variance =
            model->diffuses ? tau * at->rate[model_noise_channel(model, k)][j] : 0;
        const double noise =
            half_variance > 0 ? sqrt(2 * half_variance) * draw_normal(draw, j, k) : 0;
        const double x = at->x[k][j], drifted = x + tau * at->rate[k][j];
        const double end = nearer_end(space, k, x), room = x - end;
        /* A lognormal factor has the same mean and variance, and cannot cross the end. */
        const double moved =
            isfinite(end) && noise != 0
                ? end + (drifted - end) * exp((noise - half_variance / room) / room)
                : drifted + noise;
        at->x[k][j] = (noise != 0 ? reflected : within_walls)(model, k, moved);
    }
}

static void switch_regimes(Flow *flow, Draw draw, double tau) {
    const Model *model = flow->at.model;
    Lanes *hazard = flow->at.rate + model_switch_channel(model, 0);
    for (int j = 0; j < flow->at.count; j++) {
        double total = 0;
        for (int r = 0; r < model->regimes; r++)
            total += hazard[r][j];
        if (!(total > 0))
            continue;
        const double chance = tau < 1.5 * model->step ? tau * total : -expm1(-tau * total);
        double left = draw_uniform(draw, j, CHANNEL_SWITCH) * total / chance;
        for (int r = 0; r < model->regimes && left >= 0; r++) {
            left -= hazard[r][j];
            flow->regime[j] = left < 0 ? r : flow->regime[j];
        }
    }
}

void sampler_move(Flow *flow, Draw draw, double tau) {
    for (int k = 0; k < flow->at.model->states; k++)
        move_state(flow, draw, tau, k);
    for (int j = 0; j < flow->at.count; j++)
        flow->time[j] = fmin(flow->time[j] + tau, flow->at.model->end_time);

    if (flow->at.model->regimes > 1)
        switch_regimes(flow, draw, tau);
}

void sampler_move_closely(Flow *flow, Draw draw, double tau) {
    Batch *at = &flow->at;
    const Model *model = at->model;
    memcpy(flow->velocity, at->rate, (size_t)model->states * sizeof(Lanes));
    sampler_move(flow, draw, tau);
    flow_evaluate(flow);
    for (int k = 0; k < model->states; k++) {
        for (int j = 0; j < at->count; j++) {
            const double change = tau / 2 * (at->rate[k][j] - flow->velocity[k][j]);
            if (isfinite(change))
                at->x[k][j] = within_walls(model, k, at->x[k][j] + change);
        }
    }
}

void sampler_finish(Flow *flow) {
    batch_reset_shocks(&flow->at);
    memset(flow->regime, 0, sizeof flow->regime);
    flow->policy.warm = 0;
}
