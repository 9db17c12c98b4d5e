#include "method/trial.h"

#include "method/method.h"

Box inquiry_span(const Inquiry *inquiry) {
    Box span = inquiry->model->box;
    for (int k = 0; k < span.dims; k++) {
        span.lower[k] = span.upper[k] = inquiry->model->initial[k];
        for (int i = 1; i <= inquiry->point_count; i++) {
            span.lower[k] = fmin(span.lower[k], inquiry_start(inquiry, i)[k]);
            span.upper[k] = fmax(span.upper[k], inquiry_start(inquiry, i)[k]);
        }
    }
    return span;
}

void ladder_add_warm(Ladder *ladder, const Model *model, const Attempt *near) {
    if (!near || near->outcome || !near->rules || !near->rules->space)
        return;
    const Model *other = near->rules->model;
    if (other->players != model->players || other->states != model->states ||
        other->regimes != model->regimes)
        return;
    ladder->rung[ladder->count++] = (Rung){START_RULES, near->rules, false, near->damping};
    ladder->rung[ladder->count++] = (Rung){START_RULES, near->rules, true, near->damping};
}

void ladder_add_damped(Ladder *ladder, double least) {
    for (int nu = 0; nu <= 16; nu = max_int(1, 4 * nu))
        if (nu >= least)
            ladder->rung[ladder->count++] = (Rung){START_ZERO, NULL, true, nu};
}

void trial_run(const Inquiry *inquiry, const Ladder *ladder, Trial *trial) {
    Attempt *attempt = &trial->attempt;
    Effort *effort = inquiry->effort;
    *attempt = (Attempt){.iterations = effort->iterations, .products = effort->products};
    trial->plan.method->run(&(Problem){inquiry->model, inquiry->deciders, inquiry->model->initial,
                                       ladder->rung, ladder->count, inquiry->monitor},
                            &trial->plan, attempt);
    *effort = (Effort){attempt->iterations, attempt->products, effort->work + attempt->work};
    trial->off_grid = (Residuals){.worst = INFINITY};
    if (!attempt->outcome && attempt->rules->space)
        attempt_starved(attempt,
                        !residuals_off_grid(inquiry->deciders, attempt->rules, &trial->plan.box,
                                            inquiry->monitor, &trial->off_grid));
    attempt_cancelled(attempt, inquiry->monitor);
}

void trial_choose(Trial *kept, Trial *rival, bool rival_wins) {
    rules_destroy((rival_wins ? kept : rival)->attempt.rules);
    if (rival_wins)
        *kept = *rival;
}
