#include "bellman/operator.h"

#include "approx/kernels.h"

static const double *row(Rows rows, int index) {
    return rows.first + (size_t)index * rows.stride;
}

void bellman_apply(const Model *model, double step, const Jet *v, Rows rate, double weight,
                   const double *base, double *out) {
    const double discount = model->discount + v->impatience;
    if (step > 0) {
        const double delta = 1 - discount * step;
        for (size_t j = 0; j < v->count; j++)
            out[j] = weight * base[j] + (delta * v->ahead[j] - v->here[j]) / step;
        return;
    }
    if (base == v->here)
        kernels()->combine(v->count, weight - discount, base, 0, base, out);
    else
        kernels()->combine(v->count, weight, base, -discount, v->here, out);
    for (int k = 0; k < model->channels; k++)
        kernels()->multiply_add(v->count, row(v->slope, k), row(rate, k), out);
}

void bellman_marginal(const Model *model, int control, const Jet *v, Rows rate_slope, double *out) {
    for (int e = 0; e < model->all_influences; e++)
        if (model->influence[e].control == control)
            kernels()->multiply_add(v->count, row(v->slope, model->influence[e].state),
                                    row(rate_slope, e), out);
}
