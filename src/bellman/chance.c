/* What a stage sees of the values under noise, shocks and regimes. */
#include <string.h>

#include "approx/kernels.h"
#include "bellman/stage.h"

static bool any_lane_in(const Batch *at, int regime) {
    for (int j = 0; j < at->count; j++)
        if (batch_regime(at)[j] == regime)
            return true;
    return false;
}

void stage_evaluate_own(const Stage *stage, int player, const Lanes *x, double *value,
                        Lanes *slope) {
    const Batch *at = &stage->at;
    bool first = true;
    for (int r = 0; r < at->model->regimes; r++) {
        Lanes other, other_slope[MAX_DIMS];
        if (!any_lane_in(at, r))
            continue;
        stage_evaluate(stage, player, r, x, first ? value : other, first ? slope : other_slope);
        for (int j = 0; !first && j < at->count; j++) {
            if (batch_regime(at)[j] != r)
                continue;
            value[j] = other[j];
            for (int k = 0; k < at->model->states; k++)
                slope[k][j] = other_slope[k][j];
        }
        first = false;
    }
}

static bool is_wanted(const Stage *stage, int channel) {
    const Model *model = stage->at.model;
    for (int e = model->influences; e < model->all_influences; e++)
        if (model->influence[e].state == channel)
            return true;
    return !stage->only_controls;
}

/* By central differences of the slope, which is exact. */
static void find_curvature(Stage *stage, int player, int k, double *curvature) {
    const Batch *at = &stage->at;
    const Box *box = &stage->space->box;
    Lanes value, slope[2][MAX_DIMS], nudge;
    for (int side = 0; side < 2; side++) {
        for (int j = 0; j < at->count; j++) {
            nudge[j] = 2e-5 * box_length(box, k, at->x[k][j], 0.1 * box_width(box, k));
            stage->next[k][j] = at->x[k][j] + (side ? nudge[j] : -nudge[j]);
        }
        stage_evaluate_own(stage, player, stage->next, value, slope[side]);
    }
    for (int j = 0; j < at->count; j++)
        curvature[j] = (slope[1][k][j] - slope[0][k][j]) / (2 * nudge[j]);
    memcpy(stage->next[k], at->x[k], sizeof(Lanes));
}

static void look_around(Stage *stage) {
    const Batch *at = &stage->at;
    const Model *model = at->model;
    memcpy(stage->next, at->x, (size_t)model->states * sizeof(Lanes));
    for (int i = 0; i < model->players; i++) {
        Lanes *slope = stage->slope + i * model->channels, unused[MAX_DIMS];
        stage_evaluate_own(stage, i, at->x, stage->value[i], slope);
        for (int k = 0; model->diffuses && k < model->states; k++)
            if (is_wanted(stage, model_noise_channel(model, k)))
                find_curvature(stage, i, k, slope[model_noise_channel(model, k)]);
        for (int r = 0; model->regimes > 1 && r < model->regimes; r++) {
            double *jump = slope[model_switch_channel(model, r)];
            if (!is_wanted(stage, model_switch_channel(model, r)))
                continue;
            stage_evaluate(stage, i, r, at->x, jump, unused);
            kernels()->combine((size_t)at->count, 1, jump, -1, stage->value[i], jump);
        }
    }
}

/* Adds one outcome's share of a player's value after the switch, and of its marginals. */
static void add_outcome(Stage *stage, int player, double weight) {
    const Batch *at = &stage->at;
    const Model *model = at->model;
    Lanes own = {0}, value, *slope = stage->slope + player * model->channels, own_slope[MAX_DIMS];
    memset(own_slope, 0, (size_t)model->states * sizeof(Lanes));
    stage_evaluate_own(stage, player, stage->next, own, own_slope);
    memcpy(value, own, sizeof own);
    memcpy(slope, own_slope, (size_t)model->states * sizeof(Lanes));
    for (int r = 0; model->regimes > 1 && r < model->regimes; r++) {
        const int channel = model_switch_channel(model, r);
        Lanes other, other_slope[MAX_DIMS];
        stage_evaluate(stage, player, r, stage->next, other, other_slope);
        for (int j = 0; j < at->count; j++) {
            const double chance = stage->step * at->rate[channel][j];
            slope[channel][j] = other[j] - own[j];
            value[j] += chance * slope[channel][j];
            for (int k = 0; k < model->states; k++)
                slope[k][j] += chance * (other_slope[k][j] - own_slope[k][j]);
        }
    }
    const size_t count = (size_t)at->count;
    const Jet jet = {count, NULL, NULL, lanes_rows(slope)};
    kernels()->combine(count, 1, stage->value[player], weight, value, stage->value[player]);
    for (int c = 0; c < model->controls; c++) {
        double *sum = stage->marginal[player * model->controls + c];
        Lanes future = {0};
        bellman_marginal(model, c, &jet, lanes_rows(at->rate_slope), future);
        kernels()->combine(count, 1, sum, weight * stage->delta[player], future, sum);
        if (!stage->linear)
            kernels()->combine(count, 1, sum, weight,
                               at->payoff_slope[player * model->controls + c], sum);
    }
}

static void average(Stage *stage) {
    Batch *at = &stage->at;
    const Model *model = at->model;
    const size_t players = (size_t)model->players * LANES,
                 channels = (size_t)model->channels * LANES, states = (size_t)model->states * LANES;
    double *rates = stage->sums[0], *payoffs = stage->sums[model->channels];
    memset(stage->value, 0, players * sizeof(double));
    memset(stage->marginal, 0, players * (size_t)model->controls * sizeof(double));
    memset(stage->spread, 0, states * sizeof(double));
    memset(rates, 0, (channels + players) * sizeof(double));
    for (int q = 0; q < stage->outcomes.count; q++) {
        const double weight = stage->outcomes.weight[q];
        lanes_load(model->shocks, stage->outcomes.value + q * model->shocks, 1, 1,
                   (Lanes *)batch_shock(at, 0));
        batch_evaluate(at);
        batch_margins(at);
        kernels()->combine(states, 1, at->x[0], stage->step, at->rate[0], stage->next[0]);
        kernels()->combine(channels, 1, rates, weight, at->rate[0], rates);
        kernels()->combine(players, 1, payoffs, weight, at->payoff[0], payoffs);
        for (int k = 0; k < model->states; k++)
            for (int j = 0; j < at->count; j++)
                stage->spread[k][j] += weight * at->rate[k][j] * at->rate[k][j];
        for (int i = 0; i < model->players; i++)
            add_outcome(stage, i, weight);
    }
    batch_reset_shocks(at);
    memcpy(at->rate, rates, channels * sizeof(double));
    memcpy(at->payoff, payoffs, players * sizeof(double));
    kernels()->combine(states, 1, at->x[0], stage->step, rates, stage->next[0]);
    for (int k = 0; k < model->states; k++)
        for (int j = 0; j < at->count; j++)
            stage->spread[k][j] =
                sqrt(fmax(stage->spread[k][j] - at->rate[k][j] * at->rate[k][j], 0));
}

void stage_look_through_chance(Stage *stage) {
    (stage->averages ? average : look_around)(stage);
}
