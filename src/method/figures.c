#include "method/figures.h"

enum { SAMPLES = 2 * LANES, PROBES_AT_A_TIME = 4 };
/* Under chance, probes stray from the path by up to this share of each state's typical size. */
static const double STRAY = 0.2;

typedef struct {
    int count;
    Answer *const *answer;
    const double *weight;
    const Model *model;
} Sum;

static void include(double *largest, double share) {
    *largest = fmax(*largest, isnan(share) ? 1 : fabs(share));
}

/* They crowd towards the start. A stock that grows for ever is judged there. */
static double sample_time(const Orbit *orbit, int index, int count) {
    const double share = (index + 0.5) / count;
    return orbit->endless && !orbit->settles ? 0 : share * share * orbit->time[orbit->count - 1];
}

/* Near the first answer's path, in every regime, and within every answer's box. */
static void place_probes(const Sum *sum, Flow *flow) {
    const Model *model = sum->model;
    const Answer *own = sum->answer[0];
    const double step = own->trial.plan.step;
    flow->at.count = LANES;
    flow->policy.warm = 0;
    for (int j = 0, cursor = 0; j < LANES; j++) {
        const double time =
            sample_time(&own->orbit, j / PROBES_AT_A_TIME, LANES / PROBES_AT_A_TIME);
        double x[MAX_DIMS];
        orbit_sample(&own->orbit, own->orbit.state, model->states, time, &cursor, x);
        flow->time[j] = !model_has_end(model) ? 0 : step > 0 ? step * floor(time / step) : time;
        flow->regime[j] = (j + j / PROBES_AT_A_TIME) % model->regimes;
        for (int k = 0; k < model->states; k++) {
            if (model_has_chance(model))
                x[k] += STRAY * sin(j * (k + 2.0)) *
                        box_length(&own->trial.plan.box, k, x[k], model->state_scale[k]);
            for (int a = 0; a < sum->count; a++) {
                const Box *box = &sum->answer[a]->trial.plan.box;
                x[k] = box->holds_beyond ? x[k] : clamp(x[k], box->lower[k], box->upper[k]);
            }
            flow->at.x[k][j] = x[k];
        }
    }
}

static void add_probes(const Sum *sum, int a, double total[SAMPLES][MAX_DIMS]) {
    Flow *flow = &sum->answer[a]->flow;
    place_probes(sum, flow);
    flow_evaluate(flow);
    for (int s = 0; s < SAMPLES; s++)
        for (int c = 0; c < sum->model->controls; c++)
            total[s][c] += sum->weight[a] * flow->at.u[c][s % LANES];
    flow_set_moment(flow, 0, 0);
}

static void add_path(const Sum *sum, int a, double total[SAMPLES][MAX_DIMS]) {
    const Orbit *orbit = &sum->answer[a]->orbit;
    for (int s = 0, cursor = 0; s < SAMPLES; s++) {
        double u[MAX_DIMS];
        orbit_sample(orbit, orbit->control, sum->model->controls,
                     sample_time(&sum->answer[0]->orbit, s, SAMPLES), &cursor, u);
        for (int c = 0; c < sum->model->controls; c++)
            total[s][c] += sum->weight[a] * u[c];
    }
}

/* Across a kink rules are steep or jump, and two grids can disagree widely at one state while their
 * paths agree. So the paths are compared there, and no few samples outweigh the rest. */
static void combine_controls(const Sum *sum, Errors *errors) {
    const Answer *own = sum->answer[0];
    const bool jumps = own->trial.attempt.rules->ops->tabulated;
    const double peak_over_mean = jumps ? 1 : own->kinked ? 4 : SAMPLES;
    double total[SAMPLES][MAX_DIMS] = {{0}};
    for (int a = 0; a < sum->count; a++)
        (jumps || (own->kinked && !model_has_chance(sum->model)) ? add_path : add_probes)(sum, a,
                                                                                          total);
    for (int c = 0; c < sum->model->controls; c++) {
        double largest = 0, mean = 0;
        for (int s = 0; s < SAMPLES; s++) {
            largest = worse(largest, fabs(total[s][c]));
            mean += fabs(total[s][c]) / SAMPLES;
        }
        include(&errors->control, fmin(largest, peak_over_mean * mean) / own->size.control[c]);
    }
}

static void combine_starts(const Sum *sum, int s, Errors *errors) {
    const Point *size = s ? &sum->answer[0]->among_points : &sum->answer[0]->size;
    Point total = {0};
    for (int a = 0; a < sum->count; a++) {
        for (int i = 0; i < MAX_DIMS; i++) {
            total.control[i] += sum->weight[a] * sum->answer[a]->start[s].point.control[i];
            total.value[i] += sum->weight[a] * sum->answer[a]->start[s].point.value[i];
        }
    }
    for (int c = 0; c < sum->model->controls; c++)
        include(&errors->control, total.control[c] / size->control[c]);
    for (int i = 0; i < sum->model->players; i++)
        include(&errors->welfare, total.value[i] / size->value[i]);
}

/* A path that does not come to rest stands at its last sample. Nobody chooses at an end. */
static void combine_rests(const Sum *sum, Errors *errors) {
    const Model *model = sum->model;
    Point total = {0};
    for (int a = 0; a < sum->count; a++) {
        const Orbit *orbit = &sum->answer[a]->orbit;
        const bool rests = answer_has_rest(sum->answer[a]);
        const double *x = rests ? orbit->steady_state
                                : orbit->state + (orbit->count - 1) * model->states,
                     *u = rests ? orbit->steady_control
                                : orbit->control + (orbit->count - 1) * model->controls;
        for (int k = 0; k < model->states; k++)
            total.state[k] += sum->weight[a] * x[k];
        for (int c = 0; c < model->controls; c++)
            total.control[c] += sum->weight[a] * u[c];
    }
    for (int k = 0; k < model->states; k++)
        include(&errors->steady_state, total.state[k] / sum->answer[0]->size.state[k]);
    for (int c = 0; !model_has_end(model) && c < model->controls; c++)
        include(&errors->control, total.control[c] / sum->answer[0]->size.control[c]);
}

Errors figures_combine(int count, Answer *const *answer, const double *weight) {
    const Sum sum = {count, answer, weight, answer[0]->flow.at.model};
    Errors errors = {0};
    combine_controls(&sum, &errors);
    for (int s = 0; s < answer[0]->starts; s++)
        if (!*answer[0]->start[s].fault)
            combine_starts(&sum, s, &errors);
    if (answer_has_rest(answer[0]))
        combine_rests(&sum, &errors);
    return errors;
}
