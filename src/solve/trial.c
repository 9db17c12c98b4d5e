#include "solve/trial.h"

#include <math.h>
#include <string.h>

#include "solve/work.h"

static bool can_start_from(const Search *search, const Attempt *near) {
    const Model *model = search->problem->model;
    return !near->outcome && near->rules && near->rules->space &&
           near->rules->model->players == model->players &&
           near->rules->model->states == model->states &&
           near->rules->model->regimes == model->regimes &&
           (near->damping == 0 || search->keeps_damping);
}

void search_add_damped_rungs(Search *search, double least) {
    for (int nu = 0; nu <= 16; nu = max_int(1, 4 * nu))
        if (nu >= least)
            search->rung[search->rungs++] = (Rung){START_ZERO, NULL, true, nu};
}

typedef struct {
    const Search *search;
    Trial *trial;
} Meter;

static double work_with(const Search *search, const Trial *trial) {
    return search->work + work_of(search->problem->model, &trial->plan,
                                  trial->attempt.iterations - search->iterations,
                                  trial->attempt.products - search->products);
}

/* Passes progress on, and caps the iterations where they stand once the allowance is spent. */
static void meter_progress(void *context, const Progress *progress) {
    const Meter *meter = context;
    monitor_report(meter->search->problem->monitor, *progress);
    if (work_with(meter->search, meter->trial) > meter->search->allowance)
        meter->trial->plan.max_iterations = meter->trial->attempt.iterations;
}

void trial_run(Search *search, const Attempt *near, Trial *trial) {
    const GridProblem *problem = search->problem;
    Attempt *attempt = &trial->attempt;
    *attempt = (Attempt){.iterations = search->iterations, .products = search->products};
    Rung rungs[MAX_RUNGS + 2];
    int count = 0;
    if (near && can_start_from(search, near)) {
        rungs[count++] = (Rung){START_RULES, near->rules, false, near->damping};
        rungs[count] = (Rung){START_RULES, near->rules, true, near->damping};
        count += search->unguided;
    }
    memcpy(rungs + count, search->rung, sizeof search->rung);
    const long cap = trial->plan.max_iterations;
    Meter meter = {search, trial};
    const Monitor metered = {problem->monitor->threads, problem->monitor->cancel, meter_progress,
                             &meter};
    trial->plan.method->run(
        &(Problem){.deciders = problem->model,
                   .rungs = rungs,
                   .rung_count = count + search->rungs,
                   .monitor = search->allowance > 0 ? &metered : problem->monitor},
        &trial->plan, attempt);
    trial->plan.max_iterations = cap;
    search->work = work_with(search, trial);
    search->iterations = attempt->iterations;
    search->products = attempt->products;
    trial->off_grid = (Residuals){.worst = INFINITY};
    if (!attempt->outcome)
        attempt_starved(attempt,
                        !residuals_off_grid(problem->model, attempt->rules, &trial->plan.box,
                                            problem->monitor, &trial->off_grid));
    attempt_cancelled(attempt, problem->monitor);
}

bool trial_challenge(Search *search, Trial *best, const Plan *plan, bool insist) {
    Trial rival = {.plan = *plan};
    trial_run(search, &best->attempt, &rival);
    const bool failed = worth_retrying(&rival.attempt);
    const bool wins = failed ? best->attempt.outcome != OUTCOME_CONVERGED
                             : insist || rival.attempt.outcome == OUTCOME_CANCELLED ||
                                   best->attempt.outcome ||
                                   rival.off_grid.worst < best->off_grid.worst / 1.5;
    rules_destroy(wins ? best->attempt.rules : rival.attempt.rules);
    if (wins)
        *best = rival;
    return wins && !failed;
}
