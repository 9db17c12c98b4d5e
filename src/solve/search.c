/* Two properties of a model shape the search. Where a face of the box is not given, it is placed
 * and, if need be, moved. Where the model offers a first guess, that picks the equilibrium; without
 * one, several starts compete. */
#include "solve/search.h"

#include "base/text.h"

#include <math.h>

#include "solve/extent.h"
#include "solve/unguided.h"

enum { MAX_ENLARGEMENTS = 5 };

static void settle_box(Search *search, const Guide *guide, Trial *best) {
    Plan plan = best->plan;
    for (int round = 0; round < MAX_ENLARGEMENTS && !best->attempt.outcome; round++)
        if (!enlarge_leaky_faces(guide, best->attempt.rules, &plan.box) ||
            !trial_challenge(search, best, &plan, true))
            break;
}

/* The first degree is near the last, so go on only while each rise repays it well. */
static void follow_guide(Search *search, const Guide *guide, Trial *best) {
    const Model *model = search->problem->model;
    Plan plan = best->plan;
    trial_run(search, search->problem->warm, best);
    while (worth_retrying(&best->attempt) && plan_coarsen(model, &plan))
        trial_challenge(search, best, &plan, true);
    settle_box(search, guide, best);
    plan = best->plan;
    for (double before = 1e-2; !guide->kinked &&
                               best->off_grid.worst > fmax(plan.tolerance, 1e-8) &&
                               best->off_grid.worst < before / 5 && plan_refine(model, &plan);) {
        before = best->off_grid.worst;
        if (!trial_challenge(search, best, &plan, false))
            break;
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
    search_unguided(&inner, false, &found);
    if (found.attempt.rules && !found.attempt.outcome) {
        attempt_starved(&trial->attempt, !range_around(found.attempt.rules, plan));
        plan_limit_degrees(model, plan, found.plan.degree);
    } else if (open && found.attempt.outcome == OUTCOME_DIVERGED) {
        attempt_end(&trial->attempt, OUTCOME_DIVERGED,
                    "method %s needs a range for each control, and none could be found; give every "
                    "control a min and a max, or use method auto",
                    plan->method->name);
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
    if (model_has_chance(model))
        make_room_for_noise(guide, model, &best->plan.box);
    for (int c = 0; c < model->controls; c++)
        best->plan.control_max[c] =
            given_or(model->control_limit[c], 1.5 * model->control_scale[c]);
    if (guide->rules && (!guide->kinked || (guide->active.found && model->states > FEW_STATES)))
        search->rung[search->rungs++] = (Rung){START_RULES, guide->rules, false, 0};
    search_add_damped_rungs(search, 0);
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
    if (search.unguided && !best->attempt.outcome)
        search_unguided(&search, !scouted, best);
    else if (!best->attempt.outcome)
        follow_guide(&search, &guide, best);
    if (scouted && search.unguided && best->attempt.outcome == OUTCOME_NO_MAXIMUM)
        text_append(best->attempt.message, sizeof best->attempt.message,
                    "; method %s tries each control's whole range, so method auto may do better",
                    best->plan.method->name);
    best->attempt.iterations = search.iterations;
    best->attempt.products = search.products;
    best->active = guide.active;
    guide_finish(&guide);
}
