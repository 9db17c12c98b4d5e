/* The steps are implicit, so stiffness does not shorten them. They lengthen as the values settle,
 * and end as Newton's method. */
#include "method/exact/march.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"

enum { MOST_STEPS = 600, MOST_REFUSALS = 40, MOST_PERIODS = 100 };

/* All relative to the values. */
static const double STEP_ERROR = 0.02, NEARLY_SETTLED = 1e-3, SETTLED = 1e-13, ROUND_OFF = 1e-7;
static const double NEGLIGIBLE = 1e-6;
/* A slow mode taken for noise would never settle, so less counts as noise here than on a path. */
static const double WARY = 0.03;
/* The last change is one draw of the round-off, and the error may be some times that. */
static const double ROUND_OFF_MARGIN = 5;

void march_init(March *march, const Model *model, double step, double *gain, bool fixed_rule,
                double *values, Pool *pool) {
    *march = (March){0};
    march->values = values;
    coupled_init(&march->coupled, model, step, gain, fixed_rule, pool);
    march->change = pool_doubles(pool, march->coupled.size);
    march->trial = pool_doubles(pool, march->coupled.size);
    march->defect = pool_doubles(pool, march->coupled.size);
}

/* Of an entry of w = (x, 1, u). */
static double typical(const Model *model, int place) {
    const int n = model->states;
    return place < n    ? model->state_scale[place]
           : place == n ? 1
                        : model->control_scale[place - n - 1];
}

/* The largest term of each of the first `count` rows, at typical sizes; returns the largest of all.
 */
static double row_sizes(const Model *model, const double *matrix, int stride, int count,
                        double *size) {
    double largest = 0;
    for (int r = 0; r < count; r++) {
        size[r] = 0;
        for (int s = 0; s < count; s++)
            if (r != model->states || s != model->states)
                size[r] = worse(size[r], fabs(matrix[r * stride + s]) * typical(model, r) *
                                             typical(model, s));
        largest = worse(largest, size[r]);
    }
    return largest;
}

static void find_least_sizes(March *march) {
    const Model *model = march->coupled.model;
    const int order = march->coupled.order, width = model->form.width;
    double size[2 * MAX_DIMS + 1];
    for (int i = 0; i < model->players; i++) {
        const double *payoff = model->form.payoff + i * width * width;
        march->least_size[i] =
            row_sizes(model, march->values + i * march->coupled.square, order, order, size) +
            (row_sizes(model, payoff, width, order, size) +
             NEGLIGIBLE * row_sizes(model, payoff, width, width, size)) /
                model->pace;
    }
}

/* Each entry is set against its own row and column, so that a state in small units still counts. */
static double relative_size(const March *march, const double *change, double *by_player) {
    const Model *model = march->coupled.model;
    const int order = march->coupled.order;
    double worst = 0, size[MAX_DIMS + 1];
    for (int i = 0; i < model->players; i++, change += march->coupled.square) {
        const double largest =
            row_sizes(model, march->trial + i * march->coupled.square, order, order, size);
        for (int r = 0; r < order; r++)
            size[r] =
                sqrt(size[r] + NEGLIGIBLE * (largest + march->least_size[i])) / typical(model, r);
        by_player[i] = isfinite(largest) ? 0 : NAN;
        for (int r = 0; r < order; r++)
            for (int s = 0; s <= r; s++)
                if (change[r * order + s] != 0)
                    by_player[i] =
                        worse(by_player[i], fabs(change[r * order + s]) / (size[r] * size[s]));
        worst = worse(worst, by_player[i]);
    }
    return worst;
}

static void measure_decay(March *march) {
    const Coupled *coupled = &march->coupled;
    march->decay = decay_of(
        coupled->order - 1, coupled->order, coupled->closed, coupled->model->discount,
        coupled->step,
        coupled->model->discount > 0 ? 0 : WARY * form_rate_noise(coupled->model, coupled->gain));
}

/* In discrete time the first periods are taken one by one, as backward induction takes them. */
static bool induct(March *march, const Monitor *monitor) {
    Coupled *coupled = &march->coupled;
    double by_player[MAX_DIMS];
    for (int period = 0; period < MOST_PERIODS && !monitor_cancelled(monitor); period++) {
        kernels()->combine(coupled->size, coupled->step, coupled->residual, 0, coupled->residual,
                           march->change);
        for (int i = 1; i <= coupled->model->players; i++)
            march->change[i * coupled->square - 1] = 0;
        kernels()->combine(coupled->size, 1, march->values, 1, march->change, march->trial);
        memcpy(march->values, march->trial, coupled->size * sizeof(double));
        if (!coupled_evaluate(coupled, march->values))
            return false;
        if (!(relative_size(march, march->change, by_player) > STEP_ERROR))
            break;
    }
    return true;
}

/* Fills `change` and `trial`, and returns how far the equations bent on the way there. */
static double try_step(March *march, double shift) {
    Coupled *coupled = &march->coupled;
    double by_player[MAX_DIMS];
    if (!coupled_factor(coupled, shift) || !coupled_solve(coupled, march->change))
        return INFINITY;
    kernels()->combine(coupled->size, 1, march->values, 1, march->change, march->trial);
    if (!coupled_evaluate(coupled, march->trial))
        return INFINITY;
    kernels()->combine(coupled->size, 1, coupled->residual, -shift, march->change, march->defect);
    return coupled_solve_alone(coupled, march->defect, march->defect)
               ? relative_size(march, march->defect, by_player)
               : INFINITY;
}

/* Raises the shift until a step is accurate, and takes it. Returns its error, or infinity. */
static double take_step(March *march, double *shift) {
    for (int refusals = 0; refusals < MOST_REFUSALS; refusals++) {
        const double error = try_step(march, *shift);
        if (error <= 4 * STEP_ERROR) {
            memcpy(march->values, march->trial, march->coupled.size * sizeof(double));
            measure_decay(march);
            return error;
        }
        *shift *= 4;
        coupled_evaluate(&march->coupled, march->values);
    }
    return INFINITY;
}

/* A longer step would add nothing, or would leap over growth to values that no horizon leads to. */
static double least_shift(const March *march) {
    const Decay decay = march->decay;
    const double slowest =
        isfinite(decay.slowest) ? decay.slowest : NEGLIGIBLE * march->coupled.model->pace;
    /* Round-off piles up along a mode that nothing damps, and the more so the longer the steps. */
    return fmax(slowest / (decay.least == 0 ? 2 : 100), -2 * decay.least);
}

MarchEnd march_back(March *march, const Monitor *monitor, Attempt *attempt) {
    Coupled *coupled = &march->coupled;
    const int players = coupled->model->players;
    find_least_sizes(march);
    if (!coupled_evaluate(coupled, march->values) ||
        (coupled->step > 0 && !coupled->fixed_rule && !induct(march, monitor)))
        return MARCH_NO_STAGE;
    measure_decay(march);
    double shift = coupled->fixed_rule ? 0 : 4 * (march->decay.fastest + coupled->model->pace);
    double previous = INFINITY, change[MAX_DIMS];
    for (int count = 0; count < MOST_STEPS; count++) {
        if (attempt_cancelled(attempt, monitor))
            return MARCH_ENDED;
        if (march->max_iterations && attempt->iterations >= march->max_iterations) {
            attempt_capped(attempt, players);
            return MARCH_ENDED;
        }
        const double least = least_shift(march);
        shift = fmax(shift, least);
        const double error = take_step(march, &shift);
        if (!isfinite(error))
            break;
        /* A short step moves the slowest mode only part of its way. */
        march->error =
            relative_size(march, march->change, change) * fmax(1, shift / march->decay.slowest);
        if (!coupled->fixed_rule) {
            memcpy(attempt->residual, change, (size_t)players * sizeof(double));
            monitor_report(monitor, (Progress){"exact", ++attempt->iterations, players,
                                               attempt->residual, 0, 0});
        }
        const bool long_step = shift <= 2 * least;
        if (long_step &&
            (march->error < SETTLED || (march->error < ROUND_OFF && march->error >= previous))) {
            march->error *= ROUND_OFF_MARGIN;
            return march->decay.least >= 0 ? MARCH_SETTLED : MARCH_EXPLOSIVE;
        }
        previous = long_step ? march->error : INFINITY;
        shift /= clamp(sqrt(STEP_ERROR / error), 0.5, march->error < NEARLY_SETTLED ? 10 : 2);
    }
    return MARCH_UNSETTLED;
}
