#include "solve/unguided.h"

#include <math.h>

#include "solve/extent.h"
#include "solve/faces.h"

enum { MAX_WIDENINGS = 12, PATIENCE = 3 };

/* A good solution ends the contest. A passable one does where the degree is fixed, and is in any
 * case better than a damped one. */
static const double GOOD_RESIDUAL = 1e-5, PASSABLE_RESIDUAL = 0.1;

typedef struct {
    Search *search;
    Plan first;
    bool refinable, may_reshape;
    Trial *best;
    double least; /* the best's demerit */
} Contest;

/* A solution that the lowest degree already holds is one formula, valid far beyond any box. */
static bool is_closed_form(const Contest *contest, const Trial *trial) {
    return contest->refinable && trial->plan.nodes == contest->first.nodes &&
           trial->off_grid.worst <= 30 * trial->plan.tolerance;
}

static const double *least_asked(const Search *search) {
    return search->problem->least ? search->problem->least : search->problem->model->initial;
}

/* Widens the box until no face leaks; if that cannot be reached, leaves it as it was. */
static void seal_box(const Contest *contest, Trial *trial, int *widenings) {
    Search *search = contest->search;
    if (trial->attempt.outcome)
        return;

    if (is_closed_form(contest, trial) &&
        path_stays_inside(trial->attempt.rules, search->problem->monitor))
        return;
    Leaks leaks = faces_leaking(trial->attempt.rules);
    Trial wider = {0};
    Plan plan = trial->plan;
    trial->leaks = leaks.any;
    while (contest->may_reshape && leaks.any && (*widenings)++ < MAX_WIDENINGS &&
           faces_widen(search->problem->model, &leaks, &plan.box)) {
        Trial next = {.plan = plan};
        trial_run(search, wider.attempt.rules ? &wider.attempt : &trial->attempt, &next);
        rules_destroy(wider.attempt.rules);
        wider = next;
        if (next.attempt.outcome)
            break;
        leaks = faces_leaking(next.attempt.rules);
    }
    const bool sealed = trial->leaks && !leaks.any;
    rules_destroy(sealed ? trial->attempt.rules : wider.attempt.rules);
    if (sealed)
        *trial = wider;
}

/* Never from another game's solution, so that a game always finds the same equilibrium. */
static void climb(const Contest *contest, bool first_only, Trial *trial) {
    Search *search = contest->search;
    const Model *model = search->problem->model;
    Plan plan = trial->plan;
    int widenings = 0;
    trial_run(search, NULL, trial);
    if (first_only)
        return;
    seal_box(contest, trial, &widenings);
    for (int setbacks = 0; setbacks < PATIENCE &&
                           (worth_retrying(&trial->attempt) || !trial->attempt.outcome) &&
                           trial->off_grid.worst > plan.tolerance && plan_refine(model, &plan);) {
        plan.box = trial->plan.box;
        setbacks = trial_challenge(search, trial, &plan, false) ? 0 : setbacks + 1;
        if (!setbacks)
            seal_box(contest, trial, &widenings);
    }
}

/* Lower is better. The equations know nothing of the box's edge, so rules that simply run off it,
 * such as consuming all that is allowed, can satisfy them perfectly. */
static double demerit(const Search *search, const Trial *trial) {
    if (trial->attempt.outcome)
        return !worth_retrying(&trial->attempt)               ? -1
               : trial->attempt.outcome == OUTCOME_NO_MAXIMUM ? 4
                                                              : 3;
    if (!path_stays_inside(trial->attempt.rules, search->problem->monitor))
        return 2;
    return fmin(trial->off_grid.worst + (trial->leaks ? PASSABLE_RESIDUAL / 2 : 0), 1);
}

static void enter(Contest *contest, Rung rung, const Box *box, bool only_closed_form) {
    const double enough =
        rung.damping > 0 || !contest->refinable ? PASSABLE_RESIDUAL : GOOD_RESIDUAL;
    /* With an end, every start is the terminal payoff. */
    if (contest->least <= enough ||
        (model_has_end(contest->search->problem->model) && rung.start != START_ZERO))
        return;
    Search *search = contest->search;
    Trial trial = {.plan = contest->first};
    trial.plan.box = *box;
    search->rung[0] = rung;
    climb(contest, only_closed_form, &trial);
    const bool counts = !only_closed_form || is_closed_form(contest, &trial);
    if (counts && !trial.attempt.outcome)
        residuals_audit(trial.attempt.rules, &trial.attempt);
    const double score = counts ? demerit(search, &trial) : INFINITY;
    rules_destroy(score < contest->least ? contest->best->attempt.rules : trial.attempt.rules);
    if (score < contest->least)
        *contest->best = trial;
    contest->least = fmin(contest->least, score);
}

void search_unguided(Search *search, bool may_reshape, Trial *best) {
    static const Rung zero = {START_ZERO, NULL, true, 0}, even = {START_EVEN, NULL, true, 0},
                      still = {START_STILL, NULL, true, 0};
    Plan finer = best->plan;
    Contest contest = {search, best->plan, plan_refine(search->problem->model, &finer),
                       .best = best, .least = INFINITY};
    const Box *typed = &contest.first.box;
    Box stretched = *typed;
    contest.may_reshape = may_reshape && contest.refinable;
    search->rungs = 1;
    if (contest.may_reshape &&
        faces_stretch(search->problem->model, 1, least_asked(search), &stretched)) {
        if (typed->lower[0] == stretched.lower[0])
            enter(&contest, zero, typed, true);
        Box boundless = stretched;
        if (faces_homogenise(search->problem->model, &boundless)) {
            enter(&contest, even, &boundless, true);
            enter(&contest, zero, &boundless, true);
        }
        enter(&contest, even, &stretched, false);
        enter(&contest, zero, &stretched, false);
        enter(&contest, still, &stretched, false);
    }
    enter(&contest, zero, typed, false);
    if (best->plan.method->sweeps) /* which takes no start */
        return;
    enter(&contest, still, typed, false);
    enter(&contest, even, typed, false);
    enter(&contest, (Rung){START_STILL, NULL, true, 1}, typed, false);
    enter(&contest, (Rung){START_ZERO, NULL, true, 4}, typed, false);
}
