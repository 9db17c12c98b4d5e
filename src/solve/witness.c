#include "solve/witness.h"

#include <math.h>

#include "base/text.h"
#include "solve/faces.h"
#include "solve/trial.h"
#include "solve/work.h"

/* Where rules are smooth each degree gains a digit or so, and the next one down is a fair witness.
 * Across a kink errors fall slowly, so grids must differ by this factor to tell. */
static const double APART = 1.4, SMOOTH_RESIDUAL = 1e-5;
/* A finer witness is the best kind, and is affordable up to so many coefficients visited a step. */
static const double FINER_WORK = 4e3;
/* Across a kink the residual between the nodes is large, and at them this share of it will do. */
static const double KINKED_TOLERANCE = 1e-4, QUICK_KINKED_TOLERANCE = 3e-3;
/* Where one Newton step is more work than this, the full grid is solved again only once. */
static const double MOST_REPEATED_WORK = 0.01;

typedef struct {
    Search search;
    const Trial *trial;
    Plan base;
    int count;
    Witness *found;
} Hearing;

/* Beside a smooth answer on the same box, a witness that had to be damped shows only its own error.
 */
static bool is_spoilt(const Trial *trial, const Trial *other) {
    bool spoilt = trial->attempt.damping == 0 && trial->off_grid.worst < SMOOTH_RESIDUAL &&
                  other->attempt.damping > 0;
    for (int k = 0; k < trial->plan.box.dims; k++)
        spoilt &= box_width(&other->plan.box, k) == box_width(&trial->plan.box, k);
    return spoilt;
}

static void keep(Hearing *hearing, Trial *other) {
    if (other->attempt.outcome || is_spoilt(hearing->trial, other)) {
        rules_destroy(other->attempt.rules);
        return;
    }
    const Plan *plan = &other->plan;
    Witness *witness = &hearing->found[hearing->count++];
    witness->rules = other->attempt.rules;
    witness->plan = *plan;
    if (plan->nodes == hearing->base.nodes)
        text_format(witness->grid, sizeof witness->grid, "a wider box");
    else
        text_format(witness->grid, sizeof witness->grid, "%s %d", plan->method->fineness->key,
                    plan_fineness(plan, 0));
}

static void call(Hearing *hearing, Plan plan) {
    Trial other = {.plan = plan};
    if (hearing->count == WITNESSES || !plan_fits(hearing->search.problem->model, &other.plan))
        return;
    /* From one of many solutions, any grid would stay where it starts. */
    trial_run(&hearing->search, hearing->trial->leaks ? NULL : &hearing->trial->attempt, &other);
    keep(hearing, &other);
}

static void call_scaled(Hearing *hearing, double factor, int change) {
    Plan plan = hearing->base;
    if (plan_rescale(hearing->search.problem->model, &plan, factor, change))
        call(hearing, plan);
}

/* The same number of nodes, in other places. */
static void call_moved(Hearing *hearing, double factor) {
    const Model *model = hearing->search.problem->model;
    Plan plan = hearing->base;
    for (int k = 0; k < model->states; k++)
        plan.box.upper[k] *= factor;
    if (model->holds_stocks)
        call(hearing, plan);
}

/* Grids on a typed box can all agree on one of many solutions, so ask what `auto` finds. */
static void call_unhindered(Hearing *hearing) {
    const Model *model = hearing->search.problem->model;
    Trial other = {.plan = hearing->base};
    other.plan.asked.level = NAN;
    for (int k = 0; k < model->states; k++)
        other.plan.asked.degree[k] = NAN;
    other.plan.method->first_grid(model, &other.plan);
    if (!plan_fits(model, &other.plan))
        return;
    search_grids(hearing->search.problem, &other);
    keep(hearing, &other);
}

int witnesses_find(const GridProblem *problem, const Trial *trial, bool quick,
                   Witness found[WITNESSES]) {
    const Model *model = problem->model;
    const Monitor silent = monitor_silent(problem->monitor);
    const GridProblem quiet = {model, problem->reach, NULL, &silent};
    Hearing hearing = {
        {&quiet, .unguided = true, .keeps_damping = true}, trial, trial->plan, .found = found};
    Plan *base = &hearing.base;
    const bool swept = base->method->scout, smooth = trial->off_grid.worst < SMOOTH_RESIDUAL;
    base->method = swept ? base->method->scout : base->method;
    base->tolerance = model_has_end(model)
                          ? base->tolerance / 4
                          : fmin(base->tolerance, SETTINGS[SETTING_TOLERANCE].fallback) / 10;
    if (model->holds_stocks && trial->off_grid.binds)
        base->tolerance =
            fmax(base->tolerance,
                 (quick ? QUICK_KINKED_TOLERANCE : KINKED_TOLERANCE) * trial->off_grid.worst);
    base->max_iterations = 0;
    if (trial->leaks)
        hearing.search.rung[hearing.search.rungs++] =
            (Rung){START_EVEN, NULL, true, trial->attempt.damping};
    search_add_damped_rungs(&hearing.search, trial->attempt.damping);
    /* Damping would then only show its own error, and slowly. */
    if (!model_is_plain(model) && smooth && trial->attempt.damping == 0)
        hearing.search.rungs = 1;

    if (model->scales_from_box && (trial->leaks || !smooth) && !plan_is_automatic(model, base))
        call_unhindered(&hearing);
    Plan finer = *base, wider = *base;
    const Leaks all = faces_all(model->states);
    /* Chance carries the state through any face, and an end lets one leak unseen. */
    const bool open = !model_is_plain(model) && !base->box.holds_beyond;
    if ((trial->leaks || open) && faces_widen(model, &all, &wider.box) &&
        (!open || plan_rescale(model, &wider, APART, 1)) &&
        (!open || wider.nodes * model->players < FINER_WORK))
        call(&hearing, wider);
    if (!(model_has_end(model) && smooth) && plan_rescale(model, &finer, APART, 1) &&
        finer.nodes * model->players < FINER_WORK * (swept ? 10 : 1))
        call(&hearing, finer);
    call_scaled(&hearing, smooth ? 1 : 1 / APART, -1);
    call_scaled(&hearing, smooth ? 1 : 1 / (APART * APART), -2);
    call_moved(&hearing, 1.2);
    if (hearing.count && work_of(model, base, 0, 1) > MOST_REPEATED_WORK)
        return hearing.count;
    call_moved(&hearing, 1.5);
    if (hearing.count < WITNESSES && base->nodes < base->method->cheap_nodes)
        call_scaled(&hearing, 1, 1);
    return hearing.count;
}
