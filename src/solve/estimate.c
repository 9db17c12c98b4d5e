#include "solve/estimate.h"

#include <math.h>
#include <string.h>

#include "solve/probes.h"
#include "solve/witness.h"

/* The claim over the spread. Fitted, with the rest, to the first families of
 * tests/support/families.c and to pollution games with a kink. */
static const double CAUTION = 1.5;
/* Nothing that was solved on a grid is claimed to be better than this. */
static const double FINEST_CLAIM = 3e-11;
/* Without a witness, the error is taken as this many times the root of the residual, as fitted to
 * pollution games with a kink. */
static const double UNWITNESSED = 0.45;
/* A kink that could move the steady state by more lies so near it that the nodes do see it. */
static const double UNSEEN_KINK = 0.02;

typedef struct {
    const Answer *answer;
    const Inquiry *inquiry;

    Reading *own; /* by trail */
    Errors spread;
    double residual; /* the witness's, along the path */
} Comparer;

/* A figure that a witness cannot give is not known at all. */
static void widen(double *spread, double difference) {
    *spread = fmax(*spread, isnan(difference) ? 1 : fabs(difference));
}

/* Across a kink rules are steep or jump, and two grids can disagree widely at one state while their
 * paths agree. So compare the paths, and let no few samples outweigh the rest. */
static void compare_paths(Comparer *comparer, const Orbit *other) {
    enum { PEAK_OVER_MEAN = 4 };
    const Orbit *own = &comparer->answer->orbit;
    const int n = comparer->inquiry->model->controls;
    for (int c = 0; c < n; c++) {
        double largest = 0, mean = 0;
        for (int s = 0, next = 0; s < own->count; s++) {
            while (next + 1 < other->count && other->time[next] < own->time[s])
                next++;
            const int last = max_int(next - 1, 0);
            const double share = next ? fmin(1, (own->time[s] - other->time[last]) /
                                                    (other->time[next] - other->time[last]))
                                      : 1;
            const double difference =
                fabs((1 - share) * other->control[last * n + c] +
                     share * other->control[next * n + c] - own->control[s * n + c]);
            largest = worse(largest, difference);
            mean += difference / own->count;
        }
        widen(&comparer->spread.control,
              fmin(PEAK_OVER_MEAN * mean, largest) / comparer->answer->size.control[c]);
    }
}

static void compare_trail(Comparer *comparer, int t, Tracing *other, Reading *reading) {
    const Model *model = comparer->inquiry->model;
    const Trail *trail = &comparer->answer->trail[t];
    const Point *size = t ? &comparer->answer->among_points : &comparer->answer->size;
    const Lanes *own = comparer->own[t].control;
    trail_read(trail, &other->flow.policy, &other->flow.at, reading);
    const bool whole = !t && !comparer->answer->kinked;
    for (int row = 0; row < (whole ? trail->batches : 1) * model->controls; row++)
        for (int j = 0; j < (whole ? LANES : 1); j++)
            widen(&comparer->spread.control,
                  (reading->control[row][j] - own[row][j]) / size->control[row % model->controls]);
    comparer->residual = t ? comparer->residual : reading->residual;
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
    /* A rest that attracts is found again from close by; a neutral one depends on the path. */
    const bool from_rest = orbit->settles && orbit->slowest > 0 && !answer->kinked;
    if (allocated && (orbit->settles || answer->kinked))
        orbit_trace(&other.orbit, &other.flow, from_rest ? orbit->steady_state : model->initial,
                    false, comparer->inquiry->grid.monitor);
    if (allocated && answer->kinked)
        compare_paths(comparer, &other.orbit);
    if (allocated && orbit->settles) {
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

static Errors scaled(Errors errors, double factor) {
    return (Errors){factor * errors.steady_state, factor * errors.control, factor * errors.welfare};
}

static void raise_errors(Errors *errors, Errors least) {
    errors->steady_state = fmax(errors->steady_state, least.steady_state);
    errors->control = fmax(errors->control, least.control);
    errors->welfare = fmax(errors->welfare, least.welfare);
}

/* The steady state of the active set is a witness whose own error is roughly known. Where every
 * region emits at rest it is exact for the equilibrium that `exact` finds. */
static void check_rest(Answer *answer, Comparer *comparer) {
    const ActiveRest *active = &answer->trial.active;
    if (!active->found || !answer->orbit.settles)
        return;
    comparer->spread = (Errors){0};
    compare_rest(comparer, active->state);
    const double distance = comparer->spread.steady_state;
    const double doubt = active_rest_doubt(active, comparer->inquiry->grid.model);
    const double least = active->silent ? distance - doubt : distance;
    double *error = &answer->errors.steady_state;
    *error = clamp(*error, least, CAUTION * distance + doubt);
}

/* A sparse grid has few nodes off its axes, so it and its witnesses may all miss a kink. The
 * residual that the kink leaves along the path still shows what it does to welfare. */
static void allow_for_unseen_kinks(Answer *answer, const Inquiry *inquiry) {
    const ActiveRest *active = &answer->trial.active;
    const Rules *rules = answer->trial.attempt.rules;
    const double least =
        active->sought ? fmin(active_rest_doubt(active, inquiry->grid.model), UNSEEN_KINK) : 0;
    raise_errors(&answer->errors, (Errors){least, least, least});
    for (int i = 0; rules_have_values(rules) && i < rules->valued; i++) {
        Lanes uncorrected;
        policy_value(&answer->flow.policy, i, 1, answer->trail->x, uncorrected);
        answer->errors.welfare =
            fmax(answer->errors.welfare,
                 fabs(uncorrected[0] - answer->trail->point.value[i]) / answer->size.value[i]);
    }
}

/* False when out of memory. */
static bool comparer_init(Comparer *comparer, Answer *answer, const Inquiry *inquiry) {
    *comparer = (Comparer){
        answer, inquiry, .own = pool_take(&answer->pool, (size_t)answer->trails, sizeof(Reading))};
    for (int t = 0; !answer->pool.failed && t < answer->trails; t++) {
        Reading *own = &comparer->own[t];
        own->control = pool_lanes(&answer->pool, (size_t)TRAIL_BATCHES * inquiry->model->controls);
        if (own->control && !*answer->trail[t].fault)
            trail_read(&answer->trail[t], &answer->flow.policy, &answer->flow.at, own);
    }
    return !attempt_starved(&answer->trial.attempt, answer->pool.failed);
}

static void hear(Answer *answer, Comparer *comparer, const Rules *witness) {
    comparer->spread = (Errors){0};
    attempt_starved(&answer->trial.attempt, !compare(comparer, witness));
    /* A witness that fits the equations worse answers for more of the difference. */
    const double share =
        answer->kinked ? sqrt(fmin(1, comparer->own->residual / comparer->residual)) : 1;
    raise_errors(&answer->errors, scaled(comparer->spread, CAUTION * share));
}

static void estimate_from_witnesses(Answer *answer, const Inquiry *inquiry) {
    Trial *trial = &answer->trial;
    Comparer comparer;
    if (!comparer_init(&comparer, answer, inquiry))
        return;
    for (int t = 0; t < answer->trails; t++) {
        const Reading *own = &comparer.own[t];
        const double at_rest = t ? 0 : own->last_residual;
        /* Damping leaves a residual by design; what that does at rest, the witnesses show. */
        const bool damped = trial->attempt.damping > 0 && inquiry->model->linear_quadratic;
        raise_errors(&answer->errors, (Errors){damped ? 0 : at_rest, own->residual, at_rest});
    }
    Witness witness[WITNESSES];
    const int count = witnesses_find(&inquiry->grid, trial, inquiry->quick, witness);
    for (int w = 0; w < count; w++) {
        hear(answer, &comparer, witness[w].rules);
        rules_destroy(witness[w].rules);
        if (w == 0) {
            answer->sensitivity.change =
                answer->orbit.settles ? comparer.spread.steady_state : comparer.spread.welfare;
            memcpy(answer->sensitivity.grid, witness[w].grid, sizeof witness[w].grid);
        }
    }
    check_rest(answer, &comparer);
    if (answer->kinked && trial->plan.method->kink_caveat)
        allow_for_unseen_kinks(answer, inquiry);
    double least = trial->leaks && !count && inquiry->grid.model->players > 1
                       ? 1
                       : fmax(FINEST_CLAIM, count ? 0 : UNWITNESSED * sqrt(trial->off_grid.worst));
    for (int i = 0; i < inquiry->grid.model->players; i++)
        least = fmax(least, CAUTION * trial->attempt.residual[i]);

    raise_errors(&answer->errors, (Errors){least, least, least});
}

void answer_estimate(Answer *answer, const Inquiry *inquiry) {
    const Attempt *attempt = &answer->trial.attempt;
    answer_sizes(answer, inquiry->model, &answer->size, &answer->among_points);
    answer->sensitivity = (Sensitivity){attempt->rules->space ? NAN : attempt->error};
    answer->errors = (Errors){attempt->error, attempt->error, attempt->error};
    for (int t = 0; t < answer->trails; t++)
        answer->errors.welfare = fmax(answer->errors.welfare, answer->trail[t].integration_error);
    const Model *model = inquiry->model;
    if (attempt->rules->space)
        (model_is_plain(model) ? estimate_from_witnesses : estimate_from_probes)(answer, inquiry);
    if (model_has_chance(model) || !(answer->orbit.settles || model_has_end(model)))
        answer->errors.steady_state = NAN;
}

void answer_confront(Answer *answer, const Inquiry *inquiry, const Rules *other) {
    Comparer comparer;
    if (!model_is_plain(inquiry->model) || !comparer_init(&comparer, answer, inquiry))
        return;
    const double before = answer->errors.steady_state;
    hear(answer, &comparer, other);
    check_rest(answer, &comparer);
    answer->errors.steady_state =
        answer->orbit.settles ? fmax(answer->errors.steady_state, before) : NAN;
}
