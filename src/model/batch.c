#include <math.h>

#include "model/model.h"

void batch_init(Batch *batch, const Model *model, Pool *pool) {
    const size_t states = (size_t)model->states, controls = (size_t)model->controls;
    *batch = (Batch){
        .model = model,
        .count = LANES,
        .x = pool_lanes(pool, states + ROW_SHOCKS + (size_t)model->shocks),
        .u = pool_lanes(pool, controls),
        .lower = pool_lanes(pool, controls),
        .upper = pool_lanes(pool, controls),
        .rate = pool_lanes(pool, (size_t)model->channels),
        .payoff = pool_lanes(pool, (size_t)model->players),
        .rate_slope = pool_lanes(pool, (size_t)model->all_influences),
        .payoff_slope = pool_lanes(pool, (size_t)model->players * controls),
        .scratch = pool_lanes(pool, model->scratch),
    };
    if (batch->x)
        batch_reset_shocks(batch);
}

void batch_reset_shocks(Batch *batch) {
    for (int s = 0; s < batch->model->shocks; s++) {
        const double mean = shock_mean(&batch->model->shock[s]);
        lanes_load(1, &mean, 0, 1, (Lanes *)batch_shock(batch, s));
    }
}

void batch_terminal(Batch *b) {
    b->model->ops->terminal(b->model, b->count, b->x, b->payoff, b->scratch);
}

/* Fitted to timings, and good to a factor of about 3. */
static void count_work(Batch *batch, int terms) {
    static const double PER_CALL = 3.6e-7, PER_LANE = 6e-9, PER_TERM = 0.3e-9, IDLE_LANES = 8;
    batch->work +=
        PER_CALL + PER_LANE * batch->count + PER_TERM * terms * (IDLE_LANES + batch->count);
}

void batch_evaluate(Batch *b) {
    count_work(b, b->model->value_terms);
    b->model->ops->evaluate(b->model, b->count, b->x, b->u, b->rate, b->payoff, b->scratch);
}

void batch_bounds(Batch *b) {
    b->model->ops->bounds(b->model, b->count, b->x, b->lower, b->upper, b->scratch);
}

void batch_margins(Batch *b) {
    count_work(b, b->model->margin_terms);
    b->model->ops->margins(b->model, b->count, b->x, b->u, b->rate_slope, b->payoff_slope,
                           b->scratch);
}

bool batch_finite(const Batch *batch, int lane) {
    double sum = 0;
    for (int k = 0; k < batch->model->channels; k++)
        sum += batch->rate[k][lane];
    for (int i = 0; i < batch->model->players; i++)
        sum += batch->payoff[i][lane];
    return isfinite(sum);
}

/* Attempts spiral out from the middle: nearer to the lower end, then further from it, and so on. */
static double candidate(double lower, double upper, double scale, int attempt) {
    const double odds = ldexp(1, attempt % 2 ? -(attempt + 1) / 2 : attempt / 2);
    if (isfinite(lower) && isfinite(upper))
        return lower + (upper - lower) * odds / (1.1 + odds); /* two halves may leave nothing */
    if (isfinite(lower) || isfinite(upper))
        return isfinite(lower) ? lower + scale * odds / 2 : upper - scale * odds / 2;
    return attempt ? scale * odds : 0;
}

/* For a control without bounds, where no power of two will do: each control has a sequence of its
 * own, which spreads evenly over sizes and signs. */
static double scattered(double scale, int control, int attempt) {
    const double turns = attempt * sqrt(control + 2.1), octaves = attempt % 4 ? 5 : 14;
    const double size = scale * exp2(octaves * (2 * (turns - floor(turns)) - 1));
    return fmod(turns * 0.618034 * (control + 1), 1) < 0.3 ? -size : size;
}

enum { ORDERLY = 40, SCATTERED = 200 }; /* attempts */

static double guess(double lower, double upper, double scale, int control, int attempt) {
    return attempt >= ORDERLY && isinf(lower) && isinf(upper)
               ? scattered(scale, control, attempt)
               : candidate(lower, upper, scale, attempt % ORDERLY);
}

static double guess_share(const Batch *batch, const Box *box, int lane) {
    double share = 1;
    for (int k = 0; box && k < box->dims; k++)
        share *= box_length(box, k, batch->x[k][lane], batch->model->state_scale[k]) /
                 batch->model->state_scale[k];
    return share;
}

void batch_guess(Batch *batch) {
    batch_guess_on(batch, NULL);
}

void batch_guess_on(Batch *batch, const Box *box) {

    const Model *model = batch->model;
    int attempts = ORDERLY;
    batch_bounds(batch);
    for (int c = 0; c < model->controls; c++)
        if (isinf(batch->lower[c][0]) && isinf(batch->upper[c][0]))
            attempts = ORDERLY + SCATTERED;
    bool searching = true;
    for (int attempt = 0; searching && attempt <= attempts; attempt++) {
        searching = false;
        for (int j = 0; j < batch->count; j++) {
            if (attempt > 0 && batch_finite(batch, j))
                continue;
            searching = true;
            for (int c = 0; c < model->controls; c++) /* the last attempt repeats the first */
                batch->u[c][j] = guess(batch->lower[c][j], batch->upper[c][j],
                                       guess_share(batch, box, j) * model->control_scale[c], c,
                                       attempt % attempts);
        }
        if (searching)
            batch_evaluate(batch);
    }
}

/* A share of the Gauss-Newton step in one control on the sum of the squared, scaled rates. */
static double stilling_step(const Batch *batch, int control, int lane) {
    const Model *model = batch->model;
    double gradient = 0, curvature = 0;
    for (int e = 0; e < model->influences; e++) {
        if (model->influence[e].control != control)
            continue;
        const int k = model->influence[e].state;
        const double slope = batch->rate_slope[e][lane] / model->state_scale[k];
        gradient += slope * batch->rate[k][lane] / model->state_scale[k];
        curvature += slope * slope;
    }
    const double step = -gradient / curvature / model->controls;
    return isfinite(step) ? step : 0;
}

void batch_hold_still(Batch *batch) {
    const int controls = batch->model->controls;
    Lanes before[MAX_DIMS];
    for (int iteration = 0; iteration < 12; iteration++) {
        batch_margins(batch);
        for (int c = 0; c < controls; c++) {
            for (int j = 0; j < batch->count; j++) {
                const double u = before[c][j] = batch->u[c][j];
                /* Never quite to a bound, where a payoff may be undefined. */
                batch->u[c][j] =
                    clamp(u + stilling_step(batch, c, j), 0.75 * u + 0.25 * batch->lower[c][j],
                          0.75 * u + 0.25 * batch->upper[c][j]);
            }
        }
        batch_evaluate(batch);
        for (int j = 0; j < batch->count; j++)
            for (int c = 0; c < controls && !batch_finite(batch, j); c++)
                batch->u[c][j] = before[c][j];
        batch_evaluate(batch);
    }
}
