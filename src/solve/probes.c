#include "solve/probes.h"

#include <string.h>

#include "solve/faces.h"
#include "solve/witness.h"

/* As in estimate.c, but for the floor: the second derivatives of a series are taken by differences.
 */
static const double CAUTION = 1.5, FINEST_CLAIM = 1e-9;
/* Under chance, the probes stray from the path by up to this share of each state's typical size. */
static const double STRAY = 0.2;

/* Where no wider box could be solved, what lies beyond this one may matter by so much. */
static const double UNSEEN_BEYOND = 3e-4;

static bool is_wider(const Box *box, const Box *than) {
    for (int k = 0; k < box->dims; k++)
        if (box_width(box, k) > box_width(than, k))
            return true;
    return false;
}

static void widen(double *spread, double difference) {
    *spread = fmax(*spread, isnan(difference) ? 1 : fabs(difference));
}

/* Along the path, in every regime. */
static void probe_controls(const Answer *answer, Flow *flow) {
    const Model *model = flow->at.model;
    const Orbit *orbit = &answer->orbit;
    const Box *box = &answer->trial.plan.box;
    const bool chance = model_has_chance(model);
    flow->at.count = LANES;
    flow->policy.warm = 0;
    for (int j = 0; j < LANES; j++) {
        const int sample = orbit->endless ? 0 : j / 4 * 4 * (orbit->count - 1) / LANES;
        flow->time[j] = model_has_end(model) ? orbit->time[sample] : 0;
        flow->regime[j] = (j + j / 4) % model->regimes;
        for (int k = 0; k < model->states; k++) {
            const double x = orbit->state[sample * model->states + k];
            const double stray = chance ? STRAY * sin(j * (k + 2.0)) *
                                              (box->logarithmic[k] ? x : model->state_scale[k])
                                        : 0;
            flow->at.x[k][j] = clamp(x + stray, box->lower[k], box->upper[k]);
        }
    }
    flow_evaluate(flow);
}

static void compare_controls(Answer *own, Answer *other, Errors *spread) {
    probe_controls(own, &own->flow);
    probe_controls(own, &other->flow);
    for (int c = 0; c < own->flow.at.model->controls; c++) {
        double largest = 0, mean = 0;
        for (int j = 0; j < LANES; j++) {
            const double difference =
                fabs(other->flow.at.u[c][j] - own->flow.at.u[c][j]) / own->size.control[c];
            largest = worse(largest, difference);
            mean += difference / LANES;
        }
        widen(&spread->control, own->kinked && 4 * mean < largest ? 4 * mean : largest);
    }
    memset(own->flow.regime, 0, sizeof(Lanes));
}

static Errors compare(Answer *own, Answer *other, const Model *model) {
    Errors spread = {0};
    compare_controls(own, other, &spread);
    for (int t = 0; t < own->trails; t++) {
        const Point *a = &own->trail[t].point, *b = &other->trail[t].point,
                    *size = t ? &own->among_points : &own->size;
        for (int c = 0; !*own->trail[t].fault && c < model->controls; c++)
            widen(&spread.control, (a->control[c] - b->control[c]) / size->control[c]);
        for (int i = 0; !*own->trail[t].fault && i < model->players; i++)
            widen(&spread.welfare, (a->value[i] - b->value[i]) / size->value[i]);
    }
    for (int k = 0; !model_has_chance(model) && k < model->states; k++)
        widen(&spread.steady_state,
              (own->orbit.steady_state[k] - other->orbit.steady_state[k]) / own->size.state[k]);
    return spread;
}

void estimate_from_probes(Answer *answer, const Inquiry *inquiry) {
    Witness witness[WITNESSES];
    const int count = witnesses_find(&inquiry->grid, &answer->trial, inquiry->quick, witness);
    Errors *errors = &answer->errors;
    const Box *box = &answer->trial.plan.box;
    const Leaks all = faces_all(box->dims);
    Box wider = *box;
    bool enclosed = box->holds_beyond || !faces_widen(inquiry->model, &all, &wider);
    int heard = 0;
    for (int w = 0; w < count; w++) {
        Answer other;
        answer_follow(&other, &(Trial){witness[w].plan, {.rules = witness[w].rules}}, inquiry);
        if (!other.trial.attempt.outcome) {
            const Errors spread = compare(answer, &other, inquiry->model);
            *errors = (Errors){fmax(errors->steady_state, CAUTION * spread.steady_state),
                               fmax(errors->control, CAUTION * spread.control),
                               fmax(errors->welfare, CAUTION * spread.welfare)};
            enclosed |= is_wider(&witness[w].plan.box, box);
            if (heard++ == 0) {
                answer->sensitivity.change = fmax(spread.steady_state, spread.welfare);
                memcpy(answer->sensitivity.grid, witness[w].grid, sizeof witness[w].grid);
            }
        }
        answer_finish(&other);
    }
    const double least =
        heard ? fmax(enclosed ? FINEST_CLAIM : UNSEEN_BEYOND, answer->trial.plan.tolerance) : 1;
    *errors = (Errors){fmax(errors->steady_state, least), fmax(errors->control, least),
                       fmax(errors->welfare, least)};
}
