#include "solve/grid_solve.h"

#include <math.h>
#include <string.h>

#include "method/iteration/value_iteration.h"
#include "solve/trial.h"

static bool can_start_from(const Search *search, const Attempt *near) {
    const Model *model = search->problem->model;
    return !near->outcome && near->rules && near->rules->space &&
           near->rules->model->players == model->players &&
           near->rules->model->states == model->states &&
           (near->damping == 0 || search->keeps_damping);
}

void trial_run(Search *search, const Attempt *near, Trial *trial) {
    const GridProblem *problem = search->problem;
    Attempt *attempt = &trial->attempt;
    *attempt = (Attempt){.iterations = search->iterations, .products = search->products};
    if (method_iterates_values(trial->plan.method)) {
        attempt->iterations = 0;
        value_iteration_solve(problem->model, &trial->plan, problem->monitor, attempt);
    } else {
        Rung rungs[MAX_RUNGS + 2];
        int count = 0;
        if (near && can_start_from(search, near)) {
            rungs[count++] = (Rung){START_RULES, near->rules, false, near->damping};
            rungs[count] = (Rung){START_RULES, near->rules, true, near->damping};
            count += problem->model->game->has_formulas;
        }
        memcpy(rungs + count, search->rung, sizeof search->rung);
        newton_solve(problem->model, &trial->plan, rungs, count + search->rungs, problem->monitor,
                     attempt);
    }
    search->iterations = attempt->iterations;
    search->products = attempt->products;
    trial->off_grid = (Residuals){.worst = INFINITY};
    if (!attempt->outcome)
        attempt_starved(attempt,
                        !residuals_off_grid(problem->model, attempt->rules, &trial->plan.box,
                                            problem->monitor, &trial->off_grid));
    attempt_cancelled(attempt, problem->monitor);
}

/* A finer grid that cuts the residual only a little yet moves the rules has found unstable modes,
 * which no residual shows. */
static void cast_doubt(Trial *finer, const Trial *coarser) {
    const double gain = finer->off_grid.worst / coarser->off_grid.worst;
    finer->attempt.doubt =
        gain > 0.01 ? rules_distance(finer->attempt.rules, coarser->attempt.rules) * sqrt(gain) : 0;
}

bool trial_challenge(Search *search, Trial *best, const Plan *plan, bool insist) {
    Trial rival = {.plan = *plan};
    trial_run(search, &best->attempt, &rival);
    const bool failed = worth_retrying(&rival.attempt);
    const bool wins = failed ? best->attempt.outcome != OUTCOME_CONVERGED
                             : insist || rival.attempt.outcome == OUTCOME_CANCELLED ||
                                   best->attempt.outcome ||
                                   rival.off_grid.worst < best->off_grid.worst / 1.5;
    if (wins && !insist && !rival.attempt.outcome && !best->attempt.outcome)
        cast_doubt(&rival, best);
    rules_destroy(wins ? best->attempt.rules : rival.attempt.rules);
    if (wins)
        *best = rival;
    return wins && !failed;
}

void grid_solve(const GridProblem *problem, Plan *plan, Attempt *attempt, Residuals *off_grid) {
    Search search = {.problem = problem};
    Trial best = {.plan = *plan};
    (problem->model->game->has_formulas ? search_formulas : search_pollution)(&search, &best);
    *plan = best.plan;
    *attempt = best.attempt;
    attempt->iterations = search.iterations;
    attempt->products = search.products;
    *off_grid = best.off_grid;
}
