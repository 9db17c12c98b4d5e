/* The start and the degree for a game of formulas, whose box is given. */
#include <math.h>

#include "simulate/orbit.h"
#include "solve/trial.h"

/* A good solution ends the search among starts. A passable one does where the degree is fixed, and
 * is in any case better than a damped one. */
static const double GOOD_RESIDUAL = 1e-5, PASSABLE_RESIDUAL = 0.1;

static void climb_degrees(Search *search, Trial *best) {
    Plan plan = best->plan;
    trial_run(search, NULL,
              best); /* never warm, so that a game always finds the same equilibrium */
    for (int setbacks = 0;
         setbacks < 3 && (worth_retrying(&best->attempt) || !best->attempt.outcome) &&
         best->off_grid.worst > plan.tolerance && plan_refine(search->problem->model->game, &plan);)
        setbacks += !trial_challenge(search, best, &plan, false);
    if (!best->attempt.outcome)
        residuals_audit(best->attempt.rules, &best->attempt);
}

/* At a sample of points on the box's faces. */
static bool drifts_inward(const Rules *rules) {
    const Box *box = &rules->space->box;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, rules->model, rules, &pool);
    bool inward = !pool.failed;
    if (inward) {
        box_sample(box, 0, flow.at.x);
        for (int j = 0; j < LANES; j++)
            flow.at.x[j / 2 % box->dims][j] = (j % 2 ? box->upper : box->lower)[j / 2 % box->dims];
        flow_evaluate(&flow);
    }
    for (int j = 0; inward && j < LANES; j++)
        inward = (j % 2 ? -1 : 1) * flow.at.rate[j / 2 % box->dims][j] > 0;
    pool_finish(&pool);
    return inward;
}

static bool path_stays_inside(const Rules *rules, const Monitor *monitor) {
    if (drifts_inward(rules))
        return true;
    Tracing tracing;
    const bool inside =
        tracing_start(&tracing, rules->model, rules, monitor) && !tracing.orbit.fault;
    pool_finish(&tracing.pool);
    return inside;
}

/* Lower is better. The equations know nothing of the box's edge, so rules that simply run off it,
 * such as consuming all that is allowed, can satisfy them perfectly. */
static double demerit(const Search *search, const Trial *trial) {
    if (trial->attempt.outcome)
        return trial->attempt.outcome == OUTCOME_NO_MAXIMUM ? 4 : 3;
    return path_stays_inside(trial->attempt.rules, search->problem->monitor)
               ? fmin(trial->off_grid.worst, 1)
               : 2;
}

static void try_starts(Search *search, Trial *best) {
    static const struct {
        StartKind start;
        double damping;
    } ways[] = {{START_ZERO, 0}, {START_STILL, 0}, {START_STILL, 1}, {START_ZERO, 4}};
    const Plan plan = best->plan;
    Plan finer = plan;
    const bool refinable = plan_refine(search->problem->model->game, &finer);
    double least = INFINITY;
    for (int w = 0; w < COUNT_OF(ways) &&
                    least > (ways[w].damping > 0 || !refinable ? PASSABLE_RESIDUAL : GOOD_RESIDUAL);
         w++) {
        Trial trial = {.plan = plan};
        search->rungs = 1;
        search->rung[0] = (Rung){ways[w].start, NULL, true, ways[w].damping};
        search->keeps_damping = true;
        climb_degrees(search, &trial);
        const bool ends = trial.attempt.outcome && !worth_retrying(&trial.attempt);
        const double score = ends ? -1 : demerit(search, &trial);
        rules_destroy(score < least ? best->attempt.rules : trial.attempt.rules);
        if (score < least)
            *best = trial;
        least = fmin(least, score);
    }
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

/* The paper's method needs a degree, and a bounded range of each control. Where the game gives
 * neither, a Newton solve suggests them; the iteration itself still starts from nothing. */
static void scout(const GridProblem *problem, Trial *trial) {
    const Game *game = problem->model->game;
    Plan *plan = &trial->plan;
    const Monitor silent = monitor_silent(problem->monitor);
    Search search = {.problem = &(GridProblem){.model = problem->model, .monitor = &silent}};
    Trial found = {.plan = {METHOD_NEWTON, plan->step, 1e-7, .box = plan->box}};
    bool open = false;
    for (int c = 0; c < game->controls; c++) {
        plan->control_min[c] = -INFINITY;
        plan->control_max[c] = INFINITY;
        open |= !*game->formulas.control_min[c] || !*game->formulas.control_max[c];
    }
    for (int k = 0; k < game->states; k++)
        found.plan.degree[k] = isnan(game->setting[SETTING_DEGREE][k]) ? 2 : plan->degree[k];
    try_starts(&search, &found);
    if (found.attempt.rules && !found.attempt.outcome) {
        attempt_starved(&trial->attempt, !range_around(found.attempt.rules, plan));
        plan_limit_degrees(game, plan, found.plan.degree);
    } else if (open || !worth_retrying(&found.attempt)) {
        attempt_end(&trial->attempt, found.attempt.outcome, "%s", found.attempt.message);
    }
    rules_destroy(found.attempt.rules);
}

void search_formulas(Search *search, Trial *best) {
    best->plan.box = model_box(search->problem->model);
    if (!method_iterates_values(best->plan.method)) {
        try_starts(search, best);
        return;
    }
    scout(search->problem, best);
    if (!best->attempt.outcome)
        climb_degrees(search, best);
}
