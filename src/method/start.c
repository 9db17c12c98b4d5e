#include "method/start.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* slope[player * states + k], along the box's axes: that of a value under which the player's
 * controls would choose to hold the state still at the batch's points. */
static void stilling_slopes(Batch *at, const Box *box, Lanes *slope) {
    const Model *model = at->model;
    int movers[MAX_DIMS][MAX_DIMS] = {{0}};
    batch_guess_on(at, box);
    batch_hold_still(at);
    batch_margins(at);
    memset(slope, 0, (size_t)(model->players * model->states) * sizeof(Lanes));
    for (int e = 0; e < model->influences; e++)
        movers[model->owner[model->influence[e].control]][model->influence[e].state]++;
    for (int j = 0; j < at->count; j++) {
        double leverage[MAX_DIMS] = {0};
        for (int e = 0; e < model->influences; e++)
            leverage[model->influence[e].control] +=
                pow(at->rate_slope[e][j] / model->state_scale[model->influence[e].state], 2);
        for (int e = 0; e < model->influences; e++) {
            const int c = model->influence[e].control, k = model->influence[e].state,
                      i = model->owner[c];
            const double share = -at->payoff_slope[i * model->controls + c][j] *
                                 at->rate_slope[e][j] / pow(model->state_scale[k], 2) /
                                 leverage[c] / movers[i][k];
            slope[i * model->states + k][j] +=
                isfinite(share) ? share * box_stretch(box, k, at->x[k][j]) : 0;
        }
    }
}

static int by_size(const void *left, const void *right) {
    const double a = fabs(*(const double *)left), b = fabs(*(const double *)right);
    return (a > b) - (a < b);
}

static void median_slopes(Batch *at, const Box *box, Lanes *slope) {
    Box typed = at->model->box;
    memcpy(typed.logarithmic, box->logarithmic, sizeof typed.logarithmic);
    for (int k = 0; k < box->dims; k++) {
        typed.lower[k] = fmax(typed.lower[k], box->lower[k]);
        typed.upper[k] = fmin(typed.upper[k], box->upper[k]);
    }
    box_sample(&typed, 0, at->x);
    stilling_slopes(at, box, slope);
    for (int row = 0; row < at->model->players * at->model->states; row++) {
        qsort(slope[row], LANES, sizeof(double), by_size);
        const double median = slope[row][LANES / 2];
        lanes_load(1, &median, 0, 1, &slope[row]);
    }
}

/* Integrates a slope from the box's centre to each point, by two-point Gauss quadrature. */
static void integrate_slopes(Batch *at, const Box *box, bool varies, Lanes *slope, Lanes *value) {
    const Model *model = at->model;
    const Box plain = box_coordinates(box);
    const int dims = box->dims;
    Lanes offset[MAX_DIMS] = {{0}};
    memset(value, 0, (size_t)model->players * sizeof(Lanes));
    for (int k = 0; k < box->dims; k++)
        for (int j = 0; j < LANES; j++)
            offset[k][j] = box_coordinate(box, k, at->x[k][j]) - box_centre(&plain, k);
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int k = 0; k < box->dims; k++)
            for (int j = 0; j < LANES; j++)
                at->x[k][j] = box_state(
                    box, k, box_centre(&plain, k) + (0.5 + sign / sqrt(12)) * offset[k][j]);
        if (varies)
            stilling_slopes(at, box, slope);
        for (int i = 0; i < model->players; i++)
            for (int k = 0; k < dims; k++)
                for (int j = 0; j < at->count; j++)
                    value[i][j] += 0.5 * slope[i * dims + k][j] * offset[k][j];
    }
}

/* Rules may hold the value of each party, where a coalition needs its members' sum. */
static void read_values(Policy *policy, const Batch *at, Lanes *value) {
    const Model *model = at->model;
    const bool by_party = policy->rules->valued > model->players;
    memset(value, 0, (size_t)model->players * sizeof(Lanes));
    for (int i = 0; i < (by_party ? model->parties : model->players); i++) {
        Lanes own;
        policy_value(policy, i, at->count, at->x, own);
        for (int j = 0; j < at->count; j++)
            value[by_party ? model->decider[i] : i][j] += (by_party ? model->stake[i] : 1) * own[j];
    }
}

void start_values(const Model *model, const Space *space, const Rung *rung, const Monitor *monitor,
                  double *values) {
    const size_t span = (size_t)model->regimes * space->nodes;
    memset(values, 0, (size_t)model->players * span * sizeof(double));
    if (rung->start == START_ZERO)
        return;
    Pool pool = {0};
    Policy policy = {0};
    Batch at;
    Lanes value[MAX_DIMS],
        *slope = pool_lanes(&pool, (size_t)model->players * (size_t)model->states);
    batch_init(&at, model, &pool);
    if (rung->start == START_RULES)
        policy_init(&policy, rung->rules, &pool);
    if (rung->start == START_EVEN && !pool.failed)
        median_slopes(&at, &space->box, slope);
    for (size_t first = 0; first < span && !pool.failed && !monitor_cancelled(monitor);
         first += (size_t)at.count) {
        const size_t node = first % space->nodes, regime = first / space->nodes;
        at.count = space->nodes - node < LANES ? (int)(space->nodes - node) : LANES;
        lanes_load(model->states, space->node + node, space->nodes, at.count, at.x);
        for (int j = 0; j < LANES; j++)
            batch_regime(&at)[j] = policy.regime[j] = (double)regime;
        if (rung->start != START_RULES)
            integrate_slopes(&at, &space->box, rung->start == START_STILL, slope, value);
        else
            read_values(&policy, &at, value);
        lanes_store(model->players, value, at.count, values + first, span);
    }
    pool_finish(&pool);
}
