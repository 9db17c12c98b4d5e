#include "model/reading.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "game/polynomial.h"

typedef struct {
    const Model *model;
    const FormTerms *terms;
    ChanceForm *form;
    Expansion expansion;
    Outcomes outcomes;
    Lanes *origin;
    double *motions, *payoff; /* by outcome; and scratch */
} Reader;

static void read_outcome(Reader *reader, int outcome) {
    const Model *model = reader->model;
    const FormTerms *terms = reader->terms;
    QuadraticForm *mean = &reader->form->mean;
    const size_t width = (size_t)mean->width, square = width * width, n = (size_t)model->states;
    const double weight = reader->outcomes.weight[outcome];
    double *motion = reader->motions + (size_t)outcome * n * width;
    for (int s = 0; s < terms->shocks; s++)
        reader->origin[model->states + ROW_SHOCKS + s][0] =
            reader->outcomes.value[outcome * terms->shocks + s];
    expansion_move(&reader->expansion, reader->origin);
    for (size_t k = 0; terms->rate && k < n; k++)
        expansion_linear(&reader->expansion, terms->rate[k], motion + k * width);
    kernels()->combine(n * width, 1, mean->motion, weight, motion, mean->motion);
    for (int i = 0; i < model->players; i++) {
        double *sum = mean->payoff + (size_t)i * square;
        memset(reader->payoff, 0, square * sizeof(double));
        expansion_quadratic(&reader->expansion, terms->payoff[i], reader->payoff);
        kernels()->combine(square, 1, sum, weight, reader->payoff, sum);
    }
}

/* Each outcome's departure from the mean rate is a source: their squares sum to the covariance. */
static void load_outcome(Reader *reader, int outcome) {
    const int n = reader->model->states, width = reader->form->mean.width;
    const double size = sqrt(reader->outcomes.weight[outcome] * reader->model->step);
    for (int k = 0; k < n; k++) {
        const double *own = reader->motions + (outcome * n + k) * width;
        const double *mean = reader->form->mean.motion + k * width;
        double *row = NULL;
        for (int p = 0; p < width; p++) {
            if (fabs(own[p] - mean[p]) <= 1e-13 * fabs(mean[p]))
                continue;
            row = row ? row : chance_form_add(reader->form, n + outcome, k);
            row[p] = size * (own[p] - mean[p]);
        }
    }
}

static void read_chance(Reader *reader) {
    const Model *model = reader->model;
    const FormTerms *terms = reader->terms;
    if (!chance_form_reserve(reader->form, model->states * (1 + reader->outcomes.count)))
        return;
    for (int k = 0; k < model->states; k++)
        if (terms->noise[k] >= 0)
            expansion_linear(&reader->expansion, terms->noise[k],
                             chance_form_add(reader->form, k, k));
    for (int q = 0; terms->shocks && q < reader->outcomes.count; q++)
        load_outcome(reader, q);
    for (int to = 0; model->regimes > 1 && to < model->regimes; to++)
        reader->form->hazard[to] =
            reader->expansion.value[terms->rate[model_switch_channel(model, to)]][0];
}

void form_read_terms(const Model *model, const FormTerms *terms, FormRequest request,
                     ChanceForm *out) {
    const size_t width = (size_t)out->mean.width, n = (size_t)model->states;
    Pool pool = {0};
    Reader reader = {model, terms, out};
    if (model->bends_shocks)
        outcomes_make(&reader.outcomes, model->shock, terms->shocks, request.quadrature, &pool);
    else
        outcomes_match_variances(&reader.outcomes, model->shock, terms->shocks, &pool);
    reader.origin = pool_lanes(&pool, n + ROW_SHOCKS + (size_t)model->shocks);
    reader.motions = pool_doubles(&pool, (size_t)reader.outcomes.count * n * width);
    reader.payoff = pool_doubles(&pool, width * width);
    if (expansion_init(&reader.expansion, terms->graph, terms->order, terms->length, model->states,
                       model->controls, &pool)) {
        reader.origin[n + ROW_TIME][0] = request.time;
        reader.origin[n + ROW_REGIME][0] = request.regime;
        for (int q = 0; q < reader.outcomes.count; q++)
            read_outcome(&reader, q);
        if (terms->rate)
            read_chance(&reader);
    }
    out->pool.failed |= pool.failed;
    pool_finish(&pool);
}
