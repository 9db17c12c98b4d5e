#include <math.h>

#include "model/model.h"

/* A face that lies on an end of the domain, where the formulas need not be defined, stands just
 * inside. So does one at 0, as a stock's does. */
static double corner_at(const Box *box, int axis, bool upper) {
    const double inset = 1e-4 * box_width(box, axis),
                 face = (upper ? box->upper : box->lower)[axis];
    return upper ? face - (face == box->end_above[axis] ? inset : 0)
                 : face + (face == box->end_below[axis] || face == 0 ? inset : 0);
}

/* The corners and the centre first: formulas break down at the edges of a box most often. */
static void sample(const Box *box, int round, Lanes *x) {
    box_sample(box, round * LANES, x);
    for (int j = 0; j < LANES; j++) {
        const int corner = round * LANES + j;
        for (int k = 0; box->dims <= MAX_GRID_STATES && k < box->dims && corner <= 1 << box->dims;
             k++)
            x[k][j] = corner >> box->dims ? box_centre(box, k) : corner_at(box, k, corner >> k & 1);
    }
}

static bool check_defined(Batch *batch, Error *error) {
    const Model *model = batch->model;
    for (int j = 0; j < LANES; j++) {
        bool suspect = !batch_finite(batch, j) || model->regimes > 1;
        for (int c = 0; c < model->controls; c++)
            suspect |=
                !(batch->lower[c][j] <= batch->u[c][j] && batch->u[c][j] <= batch->upper[c][j]);
        if (suspect && !model->ops->defined(model, j, batch->x, batch->u, batch->scratch, error))
            return false;
    }
    return true;
}

static double mean_size(const double *values) {
    double sum = 0;
    for (int j = 0; j < LANES; j++)
        sum += isfinite(values[j]) ? fabs(values[j]) : 0;
    return sum / LANES;
}

/* How much a payoff differs across the batch, and with its player's controls. Its level is no
 * guide: a constant added to it changes nothing. Spends the batch. */
static void measure_payoffs(const Model *model, Batch *batch, double *scale) {
    batch_evaluate(batch);
    for (int i = 0; i < model->players; i++) {
        Lanes spread;
        for (int j = 0; j < LANES; j++)
            spread[j] = batch->payoff[i][j] - batch->payoff[i][LANES - 1];
        scale[i] = mean_size(spread);
    }
    for (int c = 0; c < model->controls; c++) {
        const double *slope = batch->payoff_slope[model->owner[c] * model->controls + c];
        const double nudge = 1e-4 * model->control_scale[c];
        Lanes bend;
        batch_margins(batch);
        for (int j = 0; j < LANES; j++) {
            bend[j] = slope[j];
            batch->u[c][j] += batch->u[c][j] + nudge <= batch->upper[c][j] ? nudge : -nudge;
        }
        batch_margins(batch);
        for (int j = 0; j < LANES; j++)
            bend[j] = (slope[j] - bend[j]) / nudge * batch->u[c][j] * batch->u[c][j] / 2;
        scale[model->owner[c]] += mean_size(bend);
    }
}

/* A game may be about its end alone, with payoffs that vanish while the state is held still. */
static void allow_for_terminal(Model *model, Batch *batch) {
    batch_terminal(batch);
    for (int i = 0; i < model->players; i++) {
        Lanes spread;
        for (int j = 0; j < LANES; j++)
            spread[j] = batch->payoff[i][j] - batch->payoff[i][LANES - 1];
        model->payoff_scale[i] =
            fmax(model->payoff_scale[i], 1e-3 * mean_size(spread) / model->end_time);
    }
}

/* How fast controls of their typical sizes move the states. */
static double steering_pace(const Model *model, Batch *batch) {
    double pace = 0;
    batch_margins(batch);
    for (int e = 0; e < model->influences; e++)
        pace = fmax(pace, mean_size(batch->rate_slope[e]) *
                              model->control_scale[model->influence[e].control] /
                              model->state_scale[model->influence[e].state]);
    return pace;
}

/* Sizes are taken where the controls hold the state still, as they do at a steady state. */
static void measure(Model *model, Batch *batch) {
    model->pace = fmax(model->discount, 1 / model->end_time);
    batch_hold_still(batch);
    for (int k = 0; k < model->states; k++)
        model->pace = fmax(model->pace, mean_size(batch->rate[k]) / model->state_scale[k]);
    for (int c = 0; c < model->controls; c++)
        if (mean_size(batch->u[c]) > (model->essential[c] ? model->control_scale[c] : 0))
            model->control_scale[c] = mean_size(batch->u[c]);
    model->pace = fmax(model->pace, steering_pace(model, batch));
    model->pace = model->pace > 0 ? model->pace : 1;
    measure_payoffs(model, batch, model->payoff_scale);
    if (model_has_end(model))
        allow_for_terminal(model, batch);
    for (int i = 0; i < model->players; i++)
        model->payoff_scale[i] = model->payoff_scale[i] > 0 ? model->payoff_scale[i] : 1;
}

/* Lowers a scale that is far too large, unless the path shows nothing of that quantity. */
static bool narrow(double *scale, double seen) {
    const bool lowers = seen < *scale / 20 && seen > 0;
    *scale = lowers ? seen : *scale;
    return lowers;
}

/* A path that needs no box can come to rest far beyond the sizes that were surveyed. */
static void widen(Model *model, Batch *batch) {
    enum { FAR = 20 };
    bool far = false;
    for (int k = 0; k < model->states; k++) {
        const double *x = batch->x[k];
        if (fabs(x[LANES - 1] - x[LANES - 2]) > 1e-3 * (fabs(x[LANES - 1]) + model->state_scale[k]))
            return;
        far |= mean_size(x) > FAR * model->state_scale[k];
    }
    if (!far)
        return;
    double payoffs[MAX_DIMS] = {0};
    for (int k = 0; k < model->states; k++)
        model->state_scale[k] = fmax(model->state_scale[k], mean_size(batch->x[k]));
    for (int c = 0; c < model->controls; c++)
        model->control_scale[c] = fmax(model->control_scale[c], mean_size(batch->u[c]));
    batch_bounds(batch);
    measure_payoffs(model, batch, payoffs);
    for (int i = 0; i < model->players; i++)
        model->payoff_scale[i] = fmax(model->payoff_scale[i], payoffs[i]);
}

/* The survey knows the units only of controls that hold the state still, and the pace rests on
 * them. */
static bool focus_controls(Model *model, Batch *batch) {
    bool narrowed = false, raised = false;
    for (int c = 0; c < model->controls; c++) {
        const double seen = mean_size(batch->u[c]);
        if (seen > 0) /* an idle control's path says nothing of its size */
            narrowed |=
                narrow(&model->control_scale[c], fmax(seen, 1e-7 * model->control_scale[c]));
        const bool raises = seen > 20 * model->control_scale[c] && !model->essential[c];
        model->control_scale[c] = raises ? seen : model->control_scale[c];
        raised |= raises;
    }
    const double pace =
        fmax(steering_pace(model, batch), fmax(model->discount, 1 / model->end_time));
    return (narrowed && narrow(&model->pace, pace)) || raised;
}

bool model_focus(Model *model, int count, const double *states, const double *controls) {
    Pool pool = {0};
    Batch batch;
    batch_init(&batch, model, &pool);
    bool changed = false;
    for (int j = 0; !pool.failed && j < LANES;
         j++) { /* crowded towards the start, where things move */
        const int sample = j * j * (count - 1) / ((LANES - 1) * (LANES - 1));
        for (int k = 0; k < model->states; k++)
            batch.x[k][j] = states[sample * model->states + k];
        for (int c = 0; c < model->controls; c++)
            batch.u[c][j] = controls[sample * model->controls + c];
    }
    if (!pool.failed) {
        double payoffs[MAX_DIMS] = {0};
        bool acts = false; /* so that small payoffs are no mere round-off */
        for (int c = 0; c < model->controls; c++)
            acts |= mean_size(batch.u[c]) > 1e-6 * model->control_scale[c];
        widen(model, &batch);
        for (int k = 0; k < model->states; k++)
            narrow(&model->state_scale[k],
                   fmax(4 * mean_size(batch.x[k]), 1e-7 * model->state_scale[k]));
        changed = focus_controls(model, &batch);
        batch_bounds(&batch);
        measure_payoffs(model, &batch, payoffs);
        for (int i = 0; i < model->players; i++)
            if (acts || payoffs[i] > 1e-24 * model->payoff_scale[i])
                changed |= narrow(&model->payoff_scale[i], payoffs[i]);
    }
    pool_finish(&pool);
    return changed;
}

/* Where a state has no range, its initial value is all that there is to go by. */
static Box surveyed_box(const Model *model) {
    Box box = model->box;
    for (int k = 0; k < model->states; k++) {
        if (!isnan(box.lower[k]))
            continue;
        const double reach = model->initial[k] != 0 ? fabs(model->initial[k]) : 1;
        box.lower[k] = model->initial[k] - reach;
        box.upper[k] = model->initial[k] + reach;
    }
    return box;
}

/* Payoffs can be huge near an end of the domain, and would set the scales if a box came close. */
static Box clear_of_ends(const Model *model, Box box) {
    const double clearance = 0.25; /* of the way from the end to the start */
    for (int k = 0; k < model->states; k++) {
        const double x = clamp(model->initial[k], box.lower[k], box.upper[k]);
        box.lower[k] = fmax(box.lower[k], (1 - clearance) * box.end_below[k] + clearance * x);
        box.upper[k] = fmin(box.upper[k], (1 - clearance) * box.end_above[k] + clearance * x);
    }
    return box;
}

bool model_survey(Model *model, Error *error) {
    const Box box = surveyed_box(model);
    const bool boxed = model_has_box(model);
    for (int k = 0; k < model->states; k++)
        model->state_scale[k] = box_width(&box, k);
    Pool pool = {0};
    Batch batch;
    batch_init(&batch, model, &pool);
    bool sound = !pool.failed || fail_memory(error);
    for (int round = 0; sound && round < (boxed ? 8 : 1) * model->regimes; round++) {
        for (int j = 0; j < LANES; j++) { /* ending in the first regime */
            batch_regime(&batch)[j] = model->regimes - 1 - round % model->regimes;
            batch_time(&batch)[j] = model_has_end(model) ? model->end_time * j / LANES : 0;
        }
        if (boxed)
            sample(&box, round / model->regimes, batch.x);
        else
            lanes_load(model->states, model->initial, 1, 1, batch.x);
        batch_guess(&batch);
        sound = check_defined(&batch, error);
    }
    if (sound) {
        const Box clear = clear_of_ends(model, box);
        box_sample(&clear, 0, batch.x);
        batch_guess(&batch);
        measure(model, &batch);
    }
    pool_finish(&pool);
    return sound;
}
