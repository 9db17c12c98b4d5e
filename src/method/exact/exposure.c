#include "method/exact/exposure.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"
#include "method/exact/recursion.h"
#include "numeric/ode.h"
#include "rules/varying.h"

enum { MOST_STEPS = 4000 };
static const double TOLERANCE = 1e-8, DISCOUNTED_AWAY = 14;

/* The unknowns are, for each regime, the mean of z z' times its indicator, with z = (x, 1). */
typedef struct {
    const Rules *rules;
    const Model *model;
    int order;
    size_t square;
    ChanceForm form[MAX_REGIMES];
    bool starved;
    Batch at;
    double *gain, *closed, *turned, *product, *own;
    double *limit; /* each control's min, then each max, as rows in z */
} Spread;

static bool read_forms(Spread *spread, double time) {
    for (int r = 0; r < spread->model->regimes; r++)
        spread->starved |= !chance_form_read(
            spread->model, (FormRequest){time, r, false, MAX_QUADRATURE}, &spread->form[r]);
    return !spread->starved;
}

static double bilinear(int order, const double *a, const double *matrix, const double *b) {
    double sum = 0;
    for (int r = 0; r < order; r++)
        sum += a[r] == 0 ? 0 : a[r] * kernels()->dot((size_t)order, matrix + r * order, b);
    return sum;
}

/* Sets `own` to the rate of a regime's moments, were it never left. */
static void move_within(Spread *spread, const ChanceForm *form, const double *gain,
                        const double *moments) {
    const int order = spread->order, width = form->mean.width;
    double one[MAX_DIMS + 1], other[MAX_DIMS + 1];
    rows_under_rule(spread->model, order - 1, form->mean.motion, gain, spread->closed);
    linear_transpose(order, order, spread->closed, spread->turned);
    linear_multiply(order, order, order, spread->closed, moments, spread->product);
    linear_multiply(order, order, order, spread->product, spread->turned, spread->own);
    for (int r = 0; r < order; r++)
        for (int s = 0; s <= r; s++)
            spread->own[r * order + s] = spread->own[s * order + r] =
                spread->rules->step * spread->own[r * order + s] + spread->product[r * order + s] +
                spread->product[s * order + r];
    for (int a = 0; a < form->loadings; a++) {
        rows_under_rule(spread->model, 1, form->row + a * width, gain, one);
        for (int b = first_of_source(form, a); b <= a; b++) {
            const int k = form->loading[a].state, l = form->loading[b].state;
            rows_under_rule(spread->model, 1, form->row + b * width, gain, other);
            spread->own[k * order + l] += bilinear(order, one, moments, other);
            spread->own[l * order + k] = spread->own[k * order + l];
        }
    }
}

static bool rate_at(void *context, double time, const double *moments, double *rate) {
    Spread *spread = context;
    const size_t square = spread->square;
    const int regimes = spread->model->regimes;
    if (spread->model->uses_time && !read_forms(spread, time))
        return false;
    memset(rate, 0, (size_t)regimes * square * sizeof(double));
    for (int r = 0; r < regimes; r++) {
        double *from = rate + r * square, *own = spread->own;
        move_within(spread, &spread->form[r], varying_gain(spread->rules, time, r, spread->gain),
                    moments + r * square);
        kernels()->combine(square, 1, from, 1, own, from);
        kernels()->combine(square, 1, moments + r * square, spread->rules->step, own, own);
        for (int to = 0; to < regimes; to++) {
            kernels()->combine(square, 1, from, -spread->form[r].hazard[to], own, from);
            kernels()->combine(square, 1, rate + to * square, spread->form[r].hazard[to], own,
                               rate + to * square);
        }
    }
    return true;
}

static void sizes_at(void *context, const double *moments, double *sizes) {
    const Spread *spread = context;
    const int order = spread->order;
    double size[MAX_DIMS + 1] = {0};
    for (int r = 0; r < spread->model->regimes;
         r++, moments += spread->square, sizes += spread->square) {
        for (int k = 0; k < order; k++)
            size[k] = sqrt(fabs(moments[k * (order + 1)])) +
                      0.01 * (k + 1 < order ? spread->model->state_scale[k] : 1);
        for (int e = 0; e < order * order; e++)
            sizes[e] = size[e / order] * size[e % order];
    }
}

/* Whether each state's noise is a multiple of that state. */
static bool is_proportional(const ChanceForm *form) {
    for (int e = 0, width = form->mean.width; e < form->loadings * width; e++)
        if (form->row[e] != 0 && e % width != form->loading[e / width].state)
            return false;
    return form->loadings > 0;
}

/* The probability of being in the regime with row . z below -slack. It takes the states' part of
 * the row as normal, or as lognormal under proportional noise. Spends the row. */
static double chance_below(const Spread *spread, int regime, const double *moments, double *row,
                           double slack) {
    const int n = spread->order - 1;
    const double share = moments[spread->square - 1], edge = -row[n] - slack;
    row[n] = 0;
    const double mean = kernels()->dot((size_t)n, row, moments + n * (n + 1)) / share;
    const double square = bilinear(n + 1, row, moments, row) / share;
    const double variance = square * (1 - 10 * TOLERANCE) - mean * mean;
    if (!(variance > 0) || !isfinite(edge))
        return mean < edge ? share : 0;
    double margin = (mean - edge) / sqrt(variance);
    if (mean != 0 && edge / mean > -1e-5 && is_proportional(&spread->form[regime])) {
        const double spread_of_log = log1p(variance / (mean * mean));
        margin = copysign(1, mean) * (-log(fmax(edge / mean, 0)) - spread_of_log / 2) /
                 sqrt(spread_of_log);
    }
    return share * erfc(margin / M_SQRT2) / 2;
}

/* The controls' bounds, to first order about the mean state. */
static void find_limits(Spread *spread, const double *moments, double time, int regime) {
    const Model *model = spread->model;
    const int n = model->states, m = model->controls;
    Batch *at = &spread->at;
    at->count = 2;
    batch_time(at)[0] = batch_time(at)[1] = time;
    batch_regime(at)[0] = batch_regime(at)[1] = regime;
    for (int k = 0; k < n; k++)
        at->x[k][0] = at->x[k][1] = moments[n * (n + 1) + k] / moments[spread->square - 1];
    for (int k = 0; k < n; k++) {
        const double nudge = 1e-5 * model->state_scale[k];
        at->x[k][1] += nudge;
        batch_bounds(at);
        at->x[k][1] = at->x[k][0];
        for (int e = 0; e < 2 * m; e++) {
            const double *bound = e < m ? at->lower[e] : at->upper[e - m];
            double *row = spread->limit + e * (n + 1);
            row[k] = isfinite(bound[1] - bound[0]) ? (bound[1] - bound[0]) / nudge : 0;
            row[n] = (k ? row[n] : bound[0]) - row[k] * at->x[k][0];
        }
    }
}

/* Adds one regime's part to the probabilities, by control and by state. */
static void add_chances(Spread *spread, const double *moments, double time, int regime,
                        double *control, double *wall) {
    const Model *model = spread->model;
    const int n = model->states, m = model->controls;
    const double *gain = varying_gain(spread->rules, time, regime, spread->gain);
    double row[MAX_DIMS + 1];
    find_limits(spread, moments, time, regime);
    for (int e = 0; e < 2 * m; e++) {
        const double sign = e < m ? 1 : -1;
        if (!(e < m ? model->has_min : model->has_max)[e % m])
            continue;
        kernels()->combine((size_t)n + 1, sign, gain + e % m * (n + 1), -sign,
                           spread->limit + e * (n + 1), row);
        control[e % m] +=
            chance_below(spread, regime, moments, row, 1e-9 * model->control_scale[e % m]);
    }
    for (int e = 0; e < 2 * n; e++) {
        const int k = e % n;
        if (!(e < n ? model->wall_below : model->wall_above)[k])
            continue;
        memset(row, 0, sizeof row);
        row[k] = e < n ? 1 : -1;
        row[n] = e < n ? -model->box.lower[k] : model->box.upper[k];
        wall[k] += chance_below(spread, regime, moments, row, 1e-9 * model->state_scale[k]);
    }
}

static void raise_risk(Risk *risk, int count, const double *probability, double discount) {
    for (int i = 0; i < count; i++)
        if (discount * probability[i] > risk->weight)
            *risk = (Risk){discount * probability[i], probability[i], i};
}

static void follow(Spread *spread, Ode *ode, double start, const Monitor *monitor,
                   Exposure *exposure) {
    const Model *model = spread->model;
    const double last =
        fmin(model->end_time - spread->rules->step, start + DISCOUNTED_AWAY / model->discount);
    bool sound = ode_begin(ode, start, 0.01 / model->pace);
    while (sound && ode->time < last - ode->period / 2 && ode->steps < MOST_STEPS &&
           !monitor_cancelled(monitor)) {
        double control[MAX_DIMS] = {0}, wall[MAX_DIMS] = {0}, change = 0;
        sound = ode_advance(ode, last);
        for (int r = 0; sound && r < model->regimes; r++)
            if (ode->y[(r + 1) * spread->square - 1] > 1e-7)
                add_chances(spread, ode->y + r * spread->square, ode->time, r, control, wall);
        const double discount = exp(-model->discount * (ode->time - start));
        raise_risk(&exposure->control, model->controls, control, discount);
        raise_risk(&exposure->wall, model->states, wall, discount);
        sizes_at(spread, ode->y, ode->sizes);
        for (size_t e = 0; e < ode->size; e++)
            change = worse(change, fabs(ode->rate[0][e]) / ode->sizes[e]);
        if (!model_has_end(model) && change * (last - ode->time) < 1e-3)
            break;
    }
}

bool exposure_measure(const Rules *rules, const double *state, double time, int regime,
                      const Monitor *monitor, Exposure *exposure) {
    const Model *model = rules->model;
    const size_t n = (size_t)model->states, square = (n + 1) * (n + 1),
                 gains = (size_t)model->controls * (n + 1);
    bool bounded = false;
    for (int i = 0; i < MAX_DIMS; i++)
        bounded |=
            model->has_min[i] || model->has_max[i] || model->wall_below[i] || model->wall_above[i];
    if (!bounded)
        return true;
    Pool pool = {0};
    Spread spread = {rules,
                     model,
                     (int)n + 1,
                     square,
                     .gain = pool_doubles(&pool, gains),
                     .closed = pool_doubles(&pool, square),
                     .turned = pool_doubles(&pool, square),
                     .product = pool_doubles(&pool, square),
                     .own = pool_doubles(&pool, square),
                     .limit = pool_doubles(&pool, 2 * gains)};
    Ode ode = {square * (size_t)model->regimes,
               rate_at,
               sizes_at,
               &spread,
               TOLERANCE,
               model->end_time / 50,
               rules->step * model->pace < 0.01 ? 0 : rules->step};
    ode_allocate(&ode, &pool);
    batch_init(&spread.at, model, &pool);
    if (!pool.failed && read_forms(&spread, time)) {
        double z[MAX_DIMS + 1];
        memcpy(z, state, n * sizeof(double));
        z[n] = 1;
        add_outer_product((int)n + 1, 1, z, z, ode.y + (size_t)regime * square);
        follow(&spread, &ode, time, monitor, exposure);
    }
    const bool allocated = !pool.failed && !spread.starved;
    for (int r = 0; r < model->regimes; r++)
        pool_finish(&spread.form[r].pool);
    pool_finish(&pool);
    return allocated;
}
