/* Two properties of a model shape the search. Where a face of the box is not given, it is placed
 * and, if need be, moved. Where the model offers a first guess, that picks the equilibrium; without
 * one, several starts compete. */
#include "solve/search.h"

#include <math.h>
#include <string.h>

#include "solve/extent.h"
#include "solve/trial.h"

enum { MAX_ENLARGEMENTS = 5 };

/* A good solution ends the search among starts. A passable one does where the degree is fixed, and
 * is in any case better than a damped one. */
static const double GOOD_RESIDUAL = 1e-5, PASSABLE_RESIDUAL = 0.1;

static void settle_box(Search *search, const Guide *guide, Trial *best) {
    Plan plan = best->plan;
    for (int round = 0; round < MAX_ENLARGEMENTS && !best->attempt.outcome; round++)
        if (!enlarge_leaky_faces(guide, best->attempt.rules, &plan.box) ||
            !trial_challenge(search, best, &plan, true))
            break;
}

/* A guided search starts near its last degree, and goes on only while each rise repays it well. An
 * unguided one starts at the lowest, and must get past a few bad ones. */
static void climb(Search *search, Trial *best) {
    const int patience = search->unguided ? 3 : 1;
    const double goal = fmax(best->plan.tolerance, search->unguided ? 0 : 1e-8);
    Plan plan = best->plan;
    double before = 1e-2;
    for (int setbacks = 0; setbacks < patience && best->off_grid.worst > goal;) {
        const bool promising = search->unguided
                                   ? worth_retrying(&best->attempt) || !best->attempt.outcome
                                   : best->off_grid.worst < before / 5;
        if (!promising || !plan_refine(search->problem->model, &plan))
            return;
        before = best->off_grid.worst;
        setbacks += !trial_challenge(search, best, &plan, false);
    }
}

/* From the search's rungs to the best grid that they lead to. */
static void follow_start(Search *search, const Guide *guide, Trial *best) {
    const Model *model = search->problem->model;
    Plan plan = best->plan;
    /* Unguided, never warm, so that a game always finds the same equilibrium. */
    trial_run(search, search->unguided ? NULL : search->problem->warm, best);
    while (!search->unguided && worth_retrying(&best->attempt) && plan_coarsen(model, &plan))
        trial_challenge(search, best, &plan, true);
    settle_box(search, guide, best);
    if (!guide->kinked)
        climb(search, best);
    if (!best->attempt.outcome && !model->ops->respond)
        residuals_audit(best->attempt.rules, &best->attempt);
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

static void try_starts(Search *search, const Guide *guide, Trial *best) {
    static const Rung ways[] = {{START_ZERO, NULL, true, 0},
                                {START_STILL, NULL, true, 0},
                                {START_STILL, NULL, true, 1},
                                {START_ZERO, NULL, true, 4}};
    const Plan plan = best->plan;
    Plan finer = plan;
    const bool refinable = plan_refine(search->problem->model, &finer);
    double least = INFINITY;
    search->rungs = 1;
    for (int w = 0; w < COUNT_OF(ways) &&
                    least > (ways[w].damping > 0 || !refinable ? PASSABLE_RESIDUAL : GOOD_RESIDUAL);
         w++) {
        Trial trial = {.plan = plan};
        search->rung[0] = ways[w];
        follow_start(search, guide, &trial);
        const bool ends = trial.attempt.outcome && !worth_retrying(&trial.attempt);
        const double score = ends ? -1 : demerit(search, &trial);
        rules_destroy(score < least ? best->attempt.rules : trial.attempt.rules);
        if (score < least)
            *best = trial;
        least = fmin(least, score);
    }
}

/* A sweep needs a degree, and a bounded range of each control. Where there is no first guess to
 * take them from, a quicker method suggests them; the sweep itself still starts from nothing. */
static void scout(const Search *search, Trial *trial) {
    const Model *model = search->problem->model;
    Plan *plan = &trial->plan;
    const Monitor silent = monitor_silent(search->problem->monitor);
    Search inner = *search;
    inner.problem = &(GridProblem){.model = model, .monitor = &silent};
    Trial found = {.plan = {plan->asked, plan->concept, plan->method->scout, plan->step, 1e-7,
                            .box = plan->box}};
    bool open = false;
    for (int c = 0; c < model->controls; c++) {
        plan->control_min[c] = -INFINITY;
        plan->control_max[c] = INFINITY;
        open |= !model->has_min[c] || !model->has_max[c];
    }
    found.plan.method->first_grid(model, &found.plan);
    found.plan.method->cost(model, &found.plan);
    try_starts(&inner, &(Guide){0}, &found);
    if (found.attempt.rules && !found.attempt.outcome) {
        attempt_starved(&trial->attempt, !range_around(found.attempt.rules, plan));
        plan_limit_degrees(model, plan, found.plan.degree);
    } else if (open || !worth_retrying(&found.attempt)) {
        attempt_end(&trial->attempt, found.attempt.outcome, "%s", found.attempt.message);
    }
    rules_destroy(found.attempt.rules);
}

static void take_guidance(Search *search, Guide *guide, Trial *best) {
    const GridProblem *problem = search->problem;
    const Model *model = problem->model;
    guide_make(guide, model, best->plan.step, problem->monitor, &best->attempt);
    best->plan.box = guide_box(guide, model, problem->reach);
    for (int c = 0; c < model->controls; c++)
        best->plan.control_max[c] =
            given_or(model->control_limit[c], 1.5 * model->control_scale[c]);
    if (guide->rules && !guide->kinked)
        search->rung[search->rungs++] = (Rung){START_RULES, guide->rules, false, 0};
    for (int nu = 0; nu <= 16; nu = max_int(1, 4 * nu))
        search->rung[search->rungs++] = (Rung){START_ZERO, NULL, true, nu};
    search->keeps_damping = guide->kinked;
}

void search_grids(const GridProblem *problem, Trial *best) {
    const Model *model = problem->model;
    const bool scouted = best->plan.method->scout;
    Search search = {.problem = problem, .unguided = !model->ops->expand, .keeps_damping = true};
    Guide guide = {0};
    best->plan.box = model->box;
    if (!search.unguided)
        take_guidance(&search, &guide, best);
    else if (scouted)
        scout(&search, best);
    if (search.unguided && !scouted)
        try_starts(&search, &guide, best);
    else if (!best->attempt.outcome)
        follow_start(&search, &guide, best);
    best->attempt.iterations = search.iterations;
    best->attempt.products = search.products;
    best->has_exact_rest = model->linear_quadratic && guide.rules && !guide.kinked;
    memcpy(best->exact_rest, guide.rest, sizeof guide.rest);
    guide_finish(&guide);
}
