#include "method/source.h"

#include "method/method.h"

double errors_largest(Errors errors) {
    return fmax(errors.steady_state, fmax(errors.control, errors.welfare));
}

Errors errors_raised(Errors errors, Errors least) {
    return (Errors){isnan(errors.steady_state) ? NAN
                                               : fmax(errors.steady_state, least.steady_state),
                    fmax(errors.control, least.control), fmax(errors.welfare, least.welfare)};
}

/* A residual can be amplified. The grid's second solves show by how much, unless there are none or
 * the tolerance is loose; then a closer solve must. A sweep's are its scout's, which always show
 * it. */
static bool measure_residual(const Inquiry *inquiry, Trial *trial, double *error) {
    *error = 0;
    for (int i = 0; i < inquiry->deciders->players; i++)
        *error = fmax(*error, USUAL_TAIL * trial->attempt.residual[i]);
    const Plan *plan = &trial->plan;
    return plan->method->sweeps ||
           (plan->tolerance <= plan->method->tolerance && (!plan->box.holds_beyond || *error == 0));
}

static bool lower_tolerance(const Inquiry *inquiry, const Trial *trial, double notches,
                            Plan *plan) {
    (void)inquiry;
    plan->tolerance =
        fmin(trial->plan.tolerance / pow(100, notches), plan_automatic_tolerance(plan));
    return notches > 0 && plan->tolerance >= SETTINGS[SETTING_TOLERANCE].least;
}

/* A typed tolerance is a limit, and a demand for digits may call for less. */
static const char *tolerance_fixed_by(const Model *model, const Plan *plan) {
    (void)model;
    if (plan_stops_early(plan))
        return "the paper's stopping rule stops early, so use stop: residual";
    return isnan(plan->asked.tolerance) || !isnan(plan->asked.digits) ? NULL
                                                                      : "lower solver.tolerance";
}

const ErrorSource TOLERANCE_SOURCE = {SOURCE_TOLERANCE, .measure = measure_residual,
                                      .adjust = lower_tolerance, .fixed_by = tolerance_fixed_by};

bool source_read_attempt(const Inquiry *inquiry, Trial *trial, double *error) {
    (void)inquiry;
    *error = trial->attempt.error;
    return true;
}

const ErrorSource *const TIME_GRID_SOURCES[] = {
    &(const ErrorSource){SOURCE_TIME_STEP, .measure = source_read_attempt}, NULL};

const char *source_grid_fixed_by(const Model *model, const Plan *plan) {
    static const char *const remedies[] = {
        [SETTING_DEGREE] = "raise solver.degree, or set it to auto",
        [SETTING_LEVEL] = "raise solver.level, or set it to auto",
        [SETTING_CELLS] = "raise solver.cells, or set it to auto"};
    if (!plan_is_automatic(model, plan))
        return remedies[plan->method->fineness - SETTINGS];
    return plan->method->sweeps && isnan(plan->asked.digits) ? "use method auto" : NULL;
}

double source_kink_error(const Trial *trial) {
    const bool contested = trial->attempt.rules->model->players > 1 && trial->plan.box.dims > 1;
    return contested && trial->off_grid.binds ? 2e-4 : 0;
}

bool source_has_quadrature(const Model *model, const Plan *plan) {
    (void)plan;
    return model_smooth_shocks(model) > 0;
}

bool source_marches(const Model *model, const Plan *plan) {
    return model_has_end(model) && plan->step == 0;
}
