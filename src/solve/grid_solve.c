#include "solve/grid_solve.h"

#include <math.h>
#include <string.h>

#include "solve/flow.h"
#include "solve/guide.h"
#include "solve/newton.h"
#include "solve/value_iteration.h"

enum { MAX_RUNGS = 8, MAX_ENLARGEMENTS = 4 };

typedef struct {
    const GridProblem *problem;
    Guide guide;
    long iterations, products; /* over every trial */
} Search;

typedef struct {
    Plan plan;
    Attempt attempt;
    Residuals off_grid;
} Trial;

/* Failures that another grid might cure. */
static bool worth_retrying(const Attempt *attempt) {
    return attempt->outcome == OUTCOME_DIVERGED || attempt->outcome == OUTCOME_NO_MAXIMUM;
}

static bool can_start_from(const Search *search, const Attempt *near) {
    const Model *model = search->problem->model;
    return !near->outcome && near->rules && near->rules->kind == RULES_VALUE &&
           near->rules->model->players == model->players &&
           near->rules->model->states == model->states &&
           (near->damping == 0 || search->guide.kinked);
}

static int build_ladder(const Search *search, const Attempt *near, Rung *rungs) {
    int count = 0;
    if (near && can_start_from(search, near))
        rungs[count++] = (Rung){START_RULES, near->rules, false, near->damping};
    if (search->guide.rules && !search->guide.kinked)
        rungs[count++] = (Rung){START_RULES, search->guide.rules, false, 0};
    rungs[count++] = (Rung){START_ZERO, NULL, true, 0};
    const bool formulas = search->problem->model->game->has_formulas;
    if (formulas)
        rungs[count++] = (Rung){START_STILL, NULL, true, 0};
    for (int nu = 1; nu <= 16; nu *= 4)
        rungs[count++] = (Rung){formulas && nu == 4 ? START_STILL : START_ZERO, NULL, true, nu};
    return count;
}

static void run_trial(Search *search, const Attempt *near, Trial *trial) {
    const GridProblem *problem = search->problem;
    Attempt *attempt = &trial->attempt;
    *attempt = (Attempt){.iterations = search->iterations, .products = search->products};
    if (method_iterates_values(trial->plan.method)) {
        attempt->iterations = 0;
        value_iteration_solve(problem->model, &trial->plan, problem->monitor, attempt);
    } else {
        Rung rungs[MAX_RUNGS];
        newton_solve(problem->model, &trial->plan, rungs, build_ladder(search, near, rungs),
                     problem->monitor, attempt);
    }
    search->iterations = attempt->iterations;
    search->products = attempt->products;
    trial->off_grid.worst = INFINITY;
    if (!attempt->outcome)
        attempt_starved(attempt,
                        !residuals_off_grid(problem->model, attempt->rules, &trial->plan.box,
                                            problem->monitor, &trial->off_grid));
    attempt_cancelled(attempt, problem->monitor);
}

/* Tries another plan, and keeps whichever trial is better unless `insist`. */
static bool challenge(Search *search, Trial *best, const Plan *plan, bool insist) {
    Trial rival = {.plan = *plan};
    run_trial(search, &best->attempt, &rival);
    const bool failed = worth_retrying(&rival.attempt);
    const bool wins = failed ? best->attempt.outcome != OUTCOME_CONVERGED
                             : insist || rival.attempt.outcome == OUTCOME_CANCELLED ||
                                   best->attempt.outcome ||
                                   rival.off_grid.worst < best->off_grid.worst;
    rules_destroy(wins ? best->attempt.rules : rival.attempt.rules);
    if (wins)
        *best = rival;
    return wins && !failed;
}

/* Where the drift points out of the box, the equations lack a boundary condition. */
static bool enlarge_leaky_faces(const Search *search, const Rules *rules, Box *box) {
    const Model *model = rules->model;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, model, rules, &pool);
    bool enlarged = false;
    const Box old = *box;
    for (int k = 0; !pool.failed && k < model->states; k++) {
        if (!isnan(model->game->setting[SETTING_STOCK_MAX][k]))
            continue;
        box_sample(&old, 0, flow.at.x);
        for (int s = 0; s < model->states; s++)
            flow.at.x[s][0] = old.upper[s];
        lanes_load(1, &old.upper[k], 0, 1, &flow.at.x[k]);
        flow_evaluate(&flow);
        const double margin = fmax(old.upper[k] - search->guide.rest[k], 1e-3 * old.upper[k]);
        for (int j = 0; j < LANES; j++)
            if (flow.at.rate[k][j] > 0.05 * model->pace * margin)
                box->upper[k] = 1.5 * old.upper[k];
        enlarged |= box->upper[k] > old.upper[k];
    }
    pool_finish(&pool);
    if (enlarged)
        guide_close_box(&search->guide, model, box);
    return enlarged;
}

static void solve_pollution(Search *search, Trial *best) {
    const GridProblem *problem = search->problem;
    const Game *game = problem->model->game;
    Plan plan = best->plan;
    run_trial(search, problem->warm, best);
    while (worth_retrying(&best->attempt) && !method_iterates_values(plan.method) &&
           plan_coarsen(game, &plan))
        challenge(search, best, &plan, true);
    for (int round = 0; round < MAX_ENLARGEMENTS && !best->attempt.outcome; round++)
        if (!enlarge_leaky_faces(search, best->attempt.rules, &plan.box) ||
            !challenge(search, best, &plan, true))
            break;
    /* Only a smooth solution repays a higher degree. */
    plan = best->plan;
    for (double before = 1e-2; !best->attempt.outcome && !search->guide.kinked &&
                               best->off_grid.worst > fmax(plan.tolerance, 1e-8) &&
                               best->off_grid.worst < before / 5 && plan_refine(game, &plan);) {
        before = best->off_grid.worst;
        if (!challenge(search, best, &plan, false))
            break;
    }
}

static void solve_formulas(Search *search, Trial *best) {
    Plan plan = best->plan;
    run_trial(search, NULL, best); /* always from the same start, to find the same equilibrium */
    for (int setbacks = 0;
         setbacks < 2 && (worth_retrying(&best->attempt) || !best->attempt.outcome) &&
         best->off_grid.worst > plan.tolerance && plan_refine(search->problem->model->game, &plan);)
        setbacks += !challenge(search, best, &plan, false);
    if (!best->attempt.outcome)
        residuals_audit(best->attempt.rules, &best->attempt);
}

/* Where a control has no bound, reaches well beyond what the rules choose on the box. */
static bool range_around(const Rules *rules, Plan *plan) {
    const Model *model = rules->model;
    const Formulas *formulas = &model->game->formulas;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, model, rules, &pool);
    const bool allocated = !pool.failed;
    if (allocated) {
        box_sample(&plan->box, 0, flow.at.x);
        flow_evaluate(&flow);
    }
    for (int c = 0; allocated && c < model->controls; c++) {
        double least = INFINITY, most = -INFINITY;
        for (int j = 0; j < LANES; j++) {
            least = fmin(least, flow.at.u[c][j]);
            most = fmax(most, flow.at.u[c][j]);
        }
        const double margin = fmax(most - least, 0.1 * model->control_scale[c]);
        plan->control_min[c] = *formulas->control_min[c] ? -INFINITY : least - margin;
        plan->control_max[c] = *formulas->control_max[c] ? INFINITY : most + margin;
    }
    pool_finish(&pool);
    return allocated;
}

/* The paper's method searches a bounded range of each control. For a control of formulas that has
 * no bound, the range comes from a quick Newton solve. */
static void range_controls(const GridProblem *problem, Trial *trial) {
    const Model *model = problem->model;
    const Formulas *formulas = &model->game->formulas;
    Plan *plan = &trial->plan;
    bool open = false;
    for (int c = 0; c < model->controls; c++) {
        plan->control_min[c] = -INFINITY;
        plan->control_max[c] = INFINITY;
        open |= !*formulas->control_min[c] || !*formulas->control_max[c];
    }
    if (!open)
        return;
    const Monitor silent = monitor_silent(problem->monitor);
    Search search = {.problem = &(GridProblem){.model = model, .monitor = &silent}};
    Trial scout = {.plan = {METHOD_NEWTON, plan->step, 1e-4, .box = plan->box}};
    for (int k = 0; k < model->states; k++)
        scout.plan.degree[k] = 2;
    solve_formulas(&search, &scout);
    if (!scout.attempt.outcome)
        attempt_starved(&scout.attempt, !range_around(scout.attempt.rules, plan));
    rules_destroy(scout.attempt.rules);
    trial->attempt = scout.attempt;
    trial->attempt.rules = NULL;
}

void grid_solve(const GridProblem *problem, Plan *plan, Attempt *attempt, Residuals *off_grid) {
    const Model *model = problem->model;
    Search search = {.problem = problem};
    Trial best = {.plan = *plan};
    if (model->game->has_formulas) {
        best.plan.box = model_box(model);
        if (method_iterates_values(plan->method))
            range_controls(problem, &best);
        if (!best.attempt.outcome)
            solve_formulas(&search, &best);
    } else {
        guide_make(&search.guide, model, plan->step, problem->monitor, &best.attempt);
        best.plan.box = guide_box(&search.guide, model, problem->reach);
        for (int c = 0; c < model->controls; c++) {
            const double given = model->game->setting[SETTING_EMISSION_MAX][c];
            best.plan.control_max[c] = isnan(given) ? 1.5 * model->control_scale[c] : given;
        }
        if (!best.attempt.outcome)
            solve_pollution(&search, &best);
        best.attempt.has_exact_rest =
            model->linear_quadratic && search.guide.rules && !search.guide.kinked;
        memcpy(best.attempt.exact_rest, search.guide.rest, sizeof search.guide.rest);
        guide_finish(&search.guide);
    }
    *plan = best.plan;
    *attempt = best.attempt;
    attempt->iterations = search.iterations;
    attempt->products = search.products;
    *off_grid = best.off_grid;
}
