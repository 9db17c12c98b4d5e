#include "solve/refine.h"

#include <math.h>

#include "base/clock.h"
#include "solve/estimate.h"
#include "solve/trial.h"

enum { PATIENCE = 2 };
/* Grids beyond those that `auto` takes unasked go up to so many unknowns. */
static const double MOST_UNKNOWNS = 3e5;

static bool wants_more(const Answer *answer) {
    return !answer->trial.attempt.outcome &&
           error_digits(errors_largest(answer->errors)) < answer->trial.plan.asked.digits;
}

static bool next_grid(const Model *model, Plan *plan) {
    if (!plan_is_automatic(model, plan))
        return plan_refine(model, plan);
    return plan_rescale(model, plan, 1.4, 1) && plan_fits(model, plan) &&
           plan->nodes * model->players * (plan->step > 0 ? 10 : 1) < MOST_UNKNOWNS;
}

double answer_refine(Answer *answer, const Inquiry *inquiry) {
    Search search = {&inquiry->grid, .unguided = true, .keeps_damping = true,
                     .iterations = answer->trial.attempt.iterations};
    Plan plan = answer->trial.plan;
    double seconds = 0;
    search_add_damped_rungs(&search, answer->trial.attempt.damping);
    plan.tolerance = fmin(plan.tolerance, pow(10, -plan.asked.digits - 2));
    for (int setbacks = 0; setbacks < PATIENCE && method_has_grid(plan.method) &&
                           wants_more(answer) && next_grid(inquiry->grid.model, &plan);) {
        const double start = clock_seconds();
        Trial trial = answer->trial;
        Answer finer;
        trial.plan = plan;
        trial_run(&search, &answer->trial.attempt, &trial);
        seconds += clock_seconds() - start;
        answer_follow(&finer, &trial, inquiry);
        if (!finer.trial.attempt.outcome)
            answer_estimate(&finer, inquiry);
        const bool better = !finer.trial.attempt.outcome &&
                            errors_largest(finer.errors) < errors_largest(answer->errors);
        setbacks = better ? 0 : setbacks + 1;
        answer_finish(better ? answer : &finer);
        if (better)
            *answer = finer;
    }
    return seconds;
}
