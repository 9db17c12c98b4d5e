/* `exact`: affine rules, under every concept. */
#include "method/exact/backward.h"
#include "method/exact/cornering.h"
#include "method/exact/riccati.h"
#include "method/exact/stationary.h"
#include "method/method.h"
#include "method/objection.h"
#include "method/open_loop/open_loop.h"

static bool serves(const Concept *concept) {
    (void)concept;
    return true;
}

/* Players who do not look ahead have constant rules in any game. */
static const char *objection(const Model *model, const Plan *plan) {
    if (!model_is_plain(model) && plan->concept->commits)
        return plain_objection(model);
    if (!model_is_plain(model))
        return model->quadratic_values ? NULL : model->remedies->not_linear_quadratic;
    return model->linear_quadratic || !plan->concept->looks_ahead
               ? NULL
               : model->remedies->not_linear_quadratic;
}

static void run(const Problem *problem, Plan *plan, Attempt *attempt) {
    const Model *model = problem->model;
    const Concept *concept = plan->concept;
    if (!model_is_plain(model)) {
        backward_solve(problem, plan, attempt);
        cornering_check(problem, attempt);
        return;
    }
    Rules *rules = attempt->rules =
        rules_affine(problem->deciders, plan->step, model->linear_quadratic);
    if (attempt_starved(attempt, !rules) || !rules)
        return;
    if (model->form.width) {
        stationary_solve(model, plan->max_iterations, problem->monitor, rules, attempt);
        cornering_check(problem, attempt);
        return;
    }
    LinearQuadratic game;
    model->ops->expand(problem->deciders, model->state_scale, &game);
    RiccatiProblem riccati = {problem->deciders, &game, plan->step, NULL, plan->max_iterations};
    for (int r = 0; !concept->looks_ahead && r < model->states; r++)
        rules->gain[r * (model->states + 1) + model->states] = game.target[r];
    if (concept->commits)
        open_loop_gain(model, &game, plan->step, problem->monitor, rules->gain, attempt);
    else if (concept->looks_ahead)
        riccati_solve(&riccati, problem->monitor, rules->gain, rules->quadratic, attempt);
    riccati.model = model;
    model->ops->expand(model, model->state_scale, &game);
    if ((problem->deciders != model || !concept_is_recursive(concept)) && rules->valued &&
        !attempt->outcome)
        riccati_values(&riccati, rules->gain, rules->quadratic, attempt);
}

static bool is_algebraic(const Model *model, const Plan *plan) {
    (void)plan;
    return model_is_plain(model);
}

static bool marches(const Model *model, const Plan *plan) {
    return !is_algebraic(model, plan);
}

static bool has_quadrature(const Model *model, const Plan *plan) {
    (void)plan;
    return model->bends_shocks;
}

static bool read_quadrature(const Inquiry *inquiry, Trial *trial, double *error) {
    (void)inquiry;
    *error = trial->attempt.quadrature_error;
    return true;
}

static bool has_chance(const Model *model, const Plan *plan) {
    (void)plan;
    return model_has_chance(model);
}

/* The rules hold only in the region where the bounds are slack, which is their box. The path
 * without chance has kept within it, but others may not. */
static bool measure_exposure(const Inquiry *inquiry, Trial *trial, double *error) {
    for (int i = 0; i <= inquiry->point_count; i++)
        attempt_starved(&trial->attempt,
                        !exposure_measure(trial->attempt.rules, inquiry_start(inquiry, i),
                                          i ? inquiry->time : 0, i ? inquiry->regime : 0,
                                          inquiry->monitor, &trial->exposure));
    *error = trial->exposure.control.weight > NEGLIGIBLE_RISK ? trial->exposure.control.weight : 0;
    return true;
}

static const char *exposure_fixed_by(const Model *model, const Plan *plan) {
    (void)model;
    return plan->asked.method ? "use method auto, which keeps to the bounds" : NULL;
}

static const ErrorSource *const SOURCES[] = {
    &(const ErrorSource){SOURCE_TOLERANCE, is_algebraic, source_read_attempt},
    &(const ErrorSource){SOURCE_TIME_STEP, marches, source_read_attempt},
    &(const ErrorSource){SOURCE_QUADRATURE, has_quadrature, read_quadrature},
    &(const ErrorSource){SOURCE_BOX, has_chance, measure_exposure, .fixed_by = exposure_fixed_by},
    NULL};

const Method EXACT_METHOD = {
    .name = "exact",
    .serves = serves,
    .objection = objection,
    .sources = SOURCES,
    .may_not_hold = true,
    .run = run,
};
