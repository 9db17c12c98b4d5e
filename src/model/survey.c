#include <math.h>

#include "model/model.h"

/* The corners and the centre first: formulas break down at the edges of a box most often. */
static void sample(const Box *box, int round, Lanes *x) {
    box_sample(box, round * LANES, x);
    for (int j = 0; j < LANES; j++) {
        const int corner = round * LANES + j;
        for (int k = 0; k < box->dims && corner <= 1 << box->dims; k++)
            x[k][j] = corner >> box->dims ? box_centre(box, k)
                      : corner >> k & 1   ? box->upper[k]
                                          : box->lower[k];
    }
}

static bool check_defined(Batch *batch, Error *error) {
    const Model *model = batch->model;
    for (int j = 0; j < LANES; j++) {
        bool suspect = !batch_finite(batch, j);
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

static void measure_pace(Model *model, const Batch *batch) {
    for (int k = 0; k < model->states; k++)
        model->pace = fmax(model->pace, mean_size(batch->rate[k]) / model->state_scale[k]);
}

/* Sizes are taken where the controls hold the state still, as they do at a steady state. */
static void measure(Model *model, Batch *batch) {
    model->pace = model->discount;
    measure_pace(model, batch);
    batch_hold_still(batch);
    for (int c = 0; c < model->controls; c++)
        if (mean_size(batch->u[c]) > 0)
            model->control_scale[c] = mean_size(batch->u[c]);
    batch_margins(batch);
    for (int e = 0; e < model->influences; e++)
        model->pace = fmax(model->pace, mean_size(batch->rate_slope[e]) *
                                            model->control_scale[model->influence[e].control] /
                                            model->state_scale[model->influence[e].state]);
    for (int i = 0; i < model->players; i++)
        model->payoff_scale[i] = mean_size(batch->payoff[i]) > 0 ? mean_size(batch->payoff[i]) : 1;
}

bool model_survey(Model *model, Error *error) {
    const Box box = model_box(model);
    for (int k = 0; k < model->states; k++)
        model->state_scale[k] = box_width(&box, k);
    for (int c = 0; c < model->controls; c++)
        model->control_scale[c] = 1;
    Pool pool = {0};
    Batch batch;
    batch_init(&batch, model, &pool);
    bool sound = !pool.failed || fail_memory(error);
    for (int round = 0; sound && round < 8; round++) {
        sample(&box, round, batch.x);
        batch_guess(&batch);
        sound = check_defined(&batch, error);
    }
    if (sound)
        measure(model, &batch);
    pool_finish(&pool);
    return sound;
}
