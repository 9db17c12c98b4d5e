#include "solve/estimate.h"

#include <math.h>
#include <string.h>

#include "solve/witness.h"

/* The claim over the spread. Fitted, with the rest, to the first families of
 * tests/support/families.c and to pollution games with a kink. */
static const double CAUTION = 1.5;
/* Nothing that was solved on a grid is claimed to be better than this. */
static const double FINEST_CLAIM = 3e-11;
/* Without a witness, the error is taken as this many times the root of the residual, as fitted to
 * pollution games with a kink. */
static const double UNWITNESSED = 0.45;

static void measure_sizes(Answer *answer, const Model *model) {
    const Orbit *orbit = &answer->orbit;
    Point *size = &answer->size;
    for (int k = 0; k < model->states; k++) {
        double largest = 0.1 * model->state_scale[k];
        for (int s = 0; s < orbit->count; s++)
            largest = fmax(largest, fabs(orbit->state[s * model->states + k]));
        size->state[k] = fmax(orbit->settles ? fabs(orbit->steady_state[k]) : 0, 0.01 * largest);
    }
    for (int c = 0; c < model->controls; c++) {
        size->control[c] = (model->scales_from_box ? 0.01 : 1) * model->control_scale[c];
        for (int s = 0; model->scales_from_box && s < orbit->count; s++)
            size->control[c] =
                fmax(size->control[c], fabs(orbit->control[s * model->controls + c]));
    }
    for (int i = 0; i < model->players; i++) {
        const double natural =
            model->scales_from_box ? 0.01 / (model->discount + model->pace) : 1 / model->discount;
        size->value[i] =
            fmax(fabs(answer->trail->point.value[i]), natural * model->payoff_scale[i]);
    }
}

typedef struct {
    const Answer *answer;
    const Inquiry *inquiry;
    Point among_points; /* sizes */
    Reading *own;       /* by trail */
    Errors spread;
} Comparer;

static void measure_points(Comparer *comparer) {
    const Answer *answer = comparer->answer;
    const double least = comparer->inquiry->model->scales_from_box ? 0.1 : 1;
    for (int i = 0; i < MAX_DIMS; i++) {
        double *control = &comparer->among_points.control[i],
               *value = &comparer->among_points.value[i];
        *control = least * answer->size.control[i];
        *value = least * answer->size.value[i];
        for (int t = 1; t < answer->trails; t++) {
            *control = fmax(*control, fabs(answer->trail[t].point.control[i]));
            *value = fmax(*value, fabs(answer->trail[t].point.value[i]));
        }
    }
}

/* A figure that a witness cannot give is not known at all. */
static void widen(double *spread, double difference) {
    *spread = fmax(*spread, isnan(difference) ? 1 : fabs(difference));
}

/* Where rules jump, two grids put the jump in slightly different places, and disagree by its whole
 * height in between. So across a kink, a few samples cannot outweigh the rest. */
static double path_difference(const Comparer *comparer, const Lanes *other, int control) {
    enum { PEAK_OVER_MEAN = 4 };
    const Answer *answer = comparer->answer;
    const int controls = comparer->inquiry->model->controls, batches = answer->trail->batches;
    double largest = 0, mean = 0;
    for (int row = control; row < batches * controls; row += controls) {
        for (int j = 0; j < LANES; j++) {
            const double difference = fabs(other[row][j] - comparer->own->control[row][j]);
            largest = worse(largest, difference);
            mean += difference / (batches * LANES);
        }
    }
    return (answer->kinked && PEAK_OVER_MEAN * mean < largest ? PEAK_OVER_MEAN * mean : largest) / answer->size.control[control];
}

static void compare_trail(Comparer *comparer, int t, Tracing *other, Reading *reading) {
    const Model *model = comparer->inquiry->model;
    const Trail *trail = &comparer->answer->trail[t];
    const Point *size = t ? &comparer->among_points : &comparer->answer->size;
    const Lanes *own = comparer->own[t].control;
    trail_read(trail, &other->flow.policy, &other->flow.at, reading);
    for (int c = 0; c < model->controls; c++) {
        widen(&comparer->spread.control, (reading->control[c][0] - own[c][0]) / size->control[c]);
        widen(&comparer->spread.control, t ? 0 : path_difference(comparer, reading->control, c));
    }
    const double *value = reading->value;
    if (!rules_have_values(other->flow.policy.rules)) {
        orbit_trace(&other->orbit, &other->flow, trail->point.state, false,
                    comparer->inquiry->grid.monitor);
        value = other->orbit.welfare;
    }
    for (int i = 0; i < model->players; i++)
        widen(&comparer->spread.welfare, (value[i] - trail->point.value[i]) / size->value[i]);
}

static void compare_rest(Comparer *comparer, const double *rest) {
    const Answer *answer = comparer->answer;
    for (int k = 0; k < comparer->inquiry->model->states; k++)
        widen(&comparer->spread.steady_state,
              (rest[k] - answer->orbit.steady_state[k]) / answer->size.state[k]);
}

static bool compare(Comparer *comparer, const Rules *witness) {
    const Answer *answer = comparer->answer;
    const Model *model = comparer->inquiry->model;
    const Orbit *orbit = &answer->orbit;
    Tracing other = {0};
    flow_init(&other.flow, model, witness, &other.pool);
    orbit_init(&other.orbit, model, &other.pool);
    Reading reading = {pool_lanes(&other.pool, (size_t)TRAIL_BATCHES * model->controls)};
    const bool allocated = !other.pool.failed;
    for (int t = 0; allocated && t < answer->trails; t++)
        if (!*answer->trail[t].fault)
            compare_trail(comparer, t, &other, &reading);
    if (allocated && orbit->settles) {
        /* A rest that attracts is found again from close by; a neutral one depends on the path. */
        orbit_trace(&other.orbit, &other.flow,
                    orbit->slowest > 0 ? orbit->steady_state : model->initial, false,
                    comparer->inquiry->grid.monitor);
        compare_rest(comparer, other.orbit.settles
                                   ? other.orbit.steady_state
                                   : other.orbit.state + (other.orbit.count - 1) * model->states);
        for (int c = 0; other.orbit.settles && c < model->controls; c++)
            widen(&comparer->spread.control,
                  (other.orbit.steady_control[c] - orbit->steady_control[c]) /
                      answer->size.control[c]);
    }
    pool_finish(&other.pool);
    return allocated;
}

static void raise_errors(Errors *errors, Errors least) {
    errors->steady_state = fmax(errors->steady_state, least.steady_state);
    errors->control = fmax(errors->control, least.control);
    errors->welfare = fmax(errors->welfare, least.welfare);
}

static void estimate_from_witnesses(Answer *answer, const Inquiry *inquiry) {
    Trial *trial = &answer->trial;
    Comparer comparer = {answer, inquiry,
                         .own = pool_take(&answer->pool, (size_t)answer->trails, sizeof(Reading))};
    for (int t = 0; !answer->pool.failed && t < answer->trails; t++) {
        Reading *own = &comparer.own[t];
        own->control = pool_lanes(&answer->pool, (size_t)TRAIL_BATCHES * inquiry->model->controls);
        if (!own->control || *answer->trail[t].fault)
            continue;
        trail_read(&answer->trail[t], &answer->flow.policy, &answer->flow.at, own);
        raise_errors(&answer->errors, (Errors){t ? 0 : own->last_residual, own->residual,
                                               t ? 0 : own->last_residual});
    }
    if (attempt_starved(&trial->attempt, answer->pool.failed))
        return;
    measure_points(&comparer);
    Rules *witness[WITNESSES];
    const int count = witnesses_find(&inquiry->grid, trial, witness);
    for (int w = 0; w < count; w++) {
        attempt_starved(&trial->attempt, !compare(&comparer, witness[w]));
        rules_destroy(witness[w]);
    }
    if (trial->has_exact_rest && answer->orbit.settles)
        compare_rest(&comparer, trial->exact_rest);
    const Errors spread = comparer.spread;
    const double least = fmax(FINEST_CLAIM, count ? 0 : UNWITNESSED * sqrt(trial->off_grid.worst));
    raise_errors(&answer->errors, (Errors){CAUTION * spread.steady_state, CAUTION * spread.control,
                                           CAUTION * spread.welfare});
    raise_errors(&answer->errors, (Errors){least, least, least});
}

void answer_estimate(Answer *answer, const Inquiry *inquiry) {
    const Attempt *attempt = &answer->trial.attempt;
    measure_sizes(answer, inquiry->model);
    answer->errors = (Errors){attempt->error, attempt->error, attempt->error};
    for (int t = 0; t < answer->trails; t++)
        answer->errors.welfare = fmax(answer->errors.welfare, answer->trail[t].integration_error);
    if (attempt->rules->space)
        estimate_from_witnesses(answer, inquiry);
    if (!answer->orbit.settles)
        answer->errors.steady_state = NAN;
}
