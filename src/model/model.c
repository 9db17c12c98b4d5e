#include "model/model.h"

#include <math.h>
#include <stdlib.h>

#include "approx/linear.h"
#include "base/text.h"

void model_destroy(Model *model) {
    if (model)
        pool_finish(&model->pool);
    free(model);
}

bool model_has_box(const Model *model) {
    for (int k = 0; k < model->states; k++)
        if (isnan(model->box.lower[k]))
            return false;
    return true;
}

void form_close_loop(const Model *model, const double *gain, double *closed) {
    const int order = model->states + 1;
    for (int k = 0; k < model->states; k++) {
        const double *motion = model->form.motion + k * model->form.width;
        linear_multiply(1, order, model->controls, motion + order, gain, closed + k * order);
        for (int s = 0; s < order; s++)
            closed[k * order + s] += motion[s];
    }
}

/* Along a direction that nobody minds, only the discount damps the values' round-off. */
double form_rate_noise(const Model *model, const double *gain) {
    const int order = model->states + 1;
    double steering = 0;
    for (int k = 0; k < model->states; k++)
        for (int c = 0; c < model->controls; c++)
            steering += model->form.motion[k * model->form.width + order + c] * gain[c * order + k];
    steering = fabs(steering); /* a trace, and so free of the states' units */
    return steering *
           (model->discount > 0 ? clamp(1e-15 * steering / model->discount, 1e-11, 1e-7) : 1e-11);
}

void model_describe_point(const Model *model, int lane, const Lanes *x, const Lanes *u, char *out,
                          size_t size) {
    out[0] = '\0';
    for (int k = 0; k < model->states; k++)
        text_append(out, size, "%s%s = %s", k ? ", " : "", model->state_name[k],
                    number_fit(x[k][lane], 8).text);
    for (int c = 0; u && c < model->controls; c++)
        text_append(out, size, ", %s = %s", model->control_name[c], number_fit(u[c][lane], 8).text);
}

bool chance_form_read(const Model *model, FormRequest request, ChanceForm *form) {
    const size_t width = (size_t)model->states + 1 + (size_t)model->controls;
    pool_finish(&form->pool);
    *form = (ChanceForm){.mean.width = (int)width};
    form->mean.motion = pool_doubles(&form->pool, (size_t)model->states * width);
    form->mean.payoff = pool_doubles(&form->pool, (size_t)model->players * width * width);
    if (!form->pool.failed)
        model->ops->read_form(model, request, form);
    return !form->pool.failed;
}

bool chance_form_reserve(ChanceForm *form, int loadings) {
    form->loading = pool_take(&form->pool, (size_t)loadings, sizeof(Loading));
    form->row = pool_doubles(&form->pool, (size_t)loadings * (size_t)form->mean.width);
    return !form->pool.failed;
}

double *chance_form_add(ChanceForm *form, int source, int state) {
    form->loading[form->loadings] = (Loading){source, state};
    return form->row + form->loadings++ * form->mean.width;
}
