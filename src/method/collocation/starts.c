#include "method/collocation/starts.h"

#include "method/guided.h"
#include "method/layout.h"
#include "method/method.h"

enum { MAX_WIDENINGS = 12, MAX_NARROWINGS = 3, PATIENCE = 3 };

/* A good solution ends the contest. A passable one does where the degree is fixed, and is in any
 * case better than a damped one. */
static const double GOOD_RESIDUAL = 1e-5, PASSABLE_RESIDUAL = 0.1;
/* That one start may take: see work.h. */
static const double MOST_WORK = 0.25;

typedef struct {
    const Inquiry *inquiry;
    Plan first;
    double good; /* residual */
    bool refinable, may_reshape;
    Trial *best;
    double least; /* the best's demerit */
    Rung rung;    /* of the current entry */
    int widenings;
    double allowance, limit; /* the work that it may take, and the total at which that is spent */
} Contest;

/* Of one solve, so that a start that leads nowhere is soon given up. */
static double most_work(const Contest *contest, const Plan *plan) {
    enum { MOST_USUAL_SOLVES = 100 };
    return fmax(MOST_WORK,
                MOST_USUAL_SOLVES * plan->method->work(contest->inquiry->deciders, plan));
}

static void solve_near(const Contest *contest, const Attempt *near, Trial *trial) {
    Ladder ladder = {0};
    ladder_add_warm(&ladder, contest->inquiry->deciders, near);
    ladder.rung[ladder.count++] = contest->rung;
    trial_run(contest->inquiry, &ladder, trial);
}

/* A solution that the lowest degree already holds is one formula, valid far beyond any box. */
static bool is_closed_form(const Contest *contest, const Trial *trial) {
    return contest->refinable && trial->plan.nodes == contest->first.nodes &&
           (trial->plan.box.holds_beyond
                ? !trial->attempt.outcome && residual_far_out(trial->attempt.rules) <= GOOD_RESIDUAL
                : trial->off_grid.worst <= GOOD_RESIDUAL / 10);
}

/* A face can let a path through, and not leak at its middle. Poor rules are not worth following,
 * and under chance the box's error is measured anyway. */
static Faces open_faces(const Inquiry *inquiry, const Trial *trial) {
    const Faces leaks = faces_leaking(trial->attempt.rules);
    return leaks.any || trial->off_grid.worst > PASSABLE_RESIDUAL ||
                   model_has_chance(inquiry->model)
               ? leaks
               : faces_crossed(inquiry, trial->attempt.rules);
}

/* Widens the box until no face leaks. If that cannot be reached it stays as it was, unless the
 * paths left it and keep within a wider one. */
static void seal_box(Contest *contest, Trial *trial) {
    const Inquiry *inquiry = contest->inquiry;
    if (trial->attempt.outcome ||
        (is_closed_form(contest, trial) && paths_stay_inside(inquiry, trial->attempt.rules)))
        return;
    Faces leaks = open_faces(inquiry, trial);
    Trial wider = {trial->plan};
    trial->leaks = leaks.any;
    bool holds_paths = !leaks.any || paths_stay_inside(inquiry, trial->attempt.rules);
    while (contest->may_reshape && leaks.any && contest->widenings++ < MAX_WIDENINGS &&
           inquiry->effort->work < contest->limit) {
        Trial next = {wider.plan};
        if (!layout_widen(inquiry->deciders, &leaks, 0.5, &next.plan.box))
            break;
        solve_near(contest, wider.attempt.rules ? &wider.attempt : &trial->attempt, &next);
        trial_choose(&wider, &next, true);
        if (!(next.off_grid.worst < 100 * fmax(trial->off_grid.worst, PASSABLE_RESIDUAL)))
            break; /* the grid no longer follows the values */
        leaks = open_faces(inquiry, &next);
        wider.leaks = leaks.any;
        if (!leaks.any || (!holds_paths && paths_stay_inside(inquiry, next.attempt.rules))) {
            trial_choose(trial, &wider, true);
            wider.attempt.rules = NULL;
            holds_paths = true;
        }
    }
    rules_destroy(wider.attempt.rules);
}

static void climb(Contest *contest, Trial *trial) {
    const Inquiry *inquiry = contest->inquiry;
    seal_box(contest, trial);
    Trial finer = {trial->plan};
    for (int setbacks = 0; contest->refinable && setbacks < PATIENCE &&
                           inquiry->effort->work < contest->limit &&
                           (worth_retrying(&trial->attempt) || !trial->attempt.outcome) &&
                           trial->off_grid.worst > fmax(contest->good, trial->plan.tolerance) &&
                           plan_rescale(inquiry->deciders, &finer.plan, 1);) {
        finer.plan.box = trial->plan.box;
        finer.plan.most_work = most_work(contest, &finer.plan);
        solve_near(contest, &trial->attempt, &finer);
        const bool gains =
            !worth_retrying(&finer.attempt) &&
            (finer.attempt.outcome || finer.off_grid.worst < trial->off_grid.worst / 1.5);
        trial_choose(trial, &finer, gains || trial->attempt.outcome);
        setbacks = gains ? 0 : setbacks + 1;
        if (gains)
            seal_box(contest, trial);
    }
}

/* Lower is better. The equations know nothing of the box's edge, so rules that simply run off it,
 * such as consuming all that is allowed, can satisfy them perfectly. */
static double demerit(const Inquiry *inquiry, const Trial *trial) {
    if (trial->attempt.outcome)
        return !worth_retrying(&trial->attempt)               ? -1
               : trial->attempt.outcome == OUTCOME_NO_MAXIMUM ? 4
                                                              : 3;
    Inquiry from_start = *inquiry;
    from_start.point_count = 0;
    if (!paths_stay_inside(&from_start, trial->attempt.rules))
        return 2;
    return fmin(trial->off_grid.worst + (trial->leaks ? PASSABLE_RESIDUAL / 2 : 0), 1);
}

/* Never from another game's solution, so that a game always finds the same equilibrium. */
static void enter(Contest *contest, StartKind start, double damping, const Box *box,
                  bool only_closed_form) {
    const double enough = damping > 0 || !contest->refinable ? PASSABLE_RESIDUAL : GOOD_RESIDUAL;
    /* With an end, every start is the terminal payoff. */
    if (contest->least <= enough || (model_has_end(contest->inquiry->model) && start != START_ZERO))
        return;
    Trial trial = {contest->first};
    trial.plan.box = *box;
    trial.plan.most_work = contest->refinable ? most_work(contest, &trial.plan) : 0;
    contest->rung = (Rung){start, NULL, true, damping};
    contest->widenings = 0;
    solve_near(contest, NULL, &trial);
    contest->limit = contest->inquiry->effort->work + contest->allowance;
    if (!only_closed_form)
        climb(contest, &trial);
    const bool counts = !only_closed_form || is_closed_form(contest, &trial);
    if (counts && !trial.attempt.outcome)
        residuals_audit(trial.attempt.rules, &trial.attempt);
    const double score = counts ? demerit(contest->inquiry, &trial) : INFINITY;
    trial_choose(contest->best, &trial, score < contest->least);
    contest->least = fmin(contest->least, score);
}

static void enter_each_start(Contest *contest, const Box *box, bool mapped) {
    static const StartKind ORDER[][3] = {{START_ZERO, START_STILL, START_EVEN},
                                         {START_EVEN, START_ZERO, START_STILL}};
    for (int i = 0; i < COUNT_OF(ORDER[0]); i++)
        enter(contest, ORDER[mapped][i], 0, box, false);
}

static void compete(const Inquiry *inquiry, bool may_reshape, double good, Trial *best) {
    const bool refinable = plan_is_automatic(inquiry->deciders, &best->plan);
    Contest contest = {inquiry,
                       best->plan,
                       good,
                       refinable,
                       may_reshape && refinable,
                       best,
                       INFINITY,
                       .allowance = MOST_WORK};
    const Box *typed = &contest.first.box;
    Box mapped = *typed;
    if (contest.may_reshape && layout_from_ends(inquiry, 1, &mapped)) {
        Box boundless = mapped;
        enter(&contest, START_ZERO, 0, typed, true);
        if (layout_homogeneous(inquiry->deciders, &boundless)) {
            enter(&contest, START_EVEN, 0, &boundless, true);
            enter(&contest, START_ZERO, 0, &boundless, true);
        }
        enter_each_start(&contest, &mapped, true);
    }
    enter_each_start(&contest, typed, false);
    /* A typed box may be too wide for any polynomial, but a kink in it is no fault of its width. */
    const double least = contest.least;
    contest.allowance = 4 * MOST_WORK; /* as nothing better is left to try */
    for (int round = 0; round < MAX_NARROWINGS && contest.may_reshape &&
                        !(contest.least < 1 && best->off_grid.binds) &&
                        (round == 0 || contest.least > PASSABLE_RESIDUAL);
         round++) {
        layout_narrow(inquiry, 0.15, &mapped);
        enter_each_start(&contest, &mapped, false);
    }
    contest.allowance = MOST_WORK;
    best->narrowed = contest.least < least;
    enter(&contest, START_STILL, 1, typed, false);
    enter(&contest, START_ZERO, 4, typed, false);
    best->plan.most_work = 0;
}

void starts_begin(const Inquiry *inquiry, Trial *trial) {
    trial->plan.box = inquiry->deciders->box;
    if (inquiry->deciders->ops->expand)
        guided_begin(inquiry, trial);
    else
        compete(inquiry, true, GOOD_RESIDUAL, trial);
}

void starts_scout(const Inquiry *inquiry, Trial *trial) {
    compete(inquiry, false, trial->plan.tolerance, trial);
}

/* From one of many solutions a solve would stay where it starts, and so would any grid that is
 * given. So a box that leaks is checked by what `auto` finds on another. */
static void start_afresh(const Inquiry *inquiry, const Trial *from, Trial *trial) {
    Plan *plan = &trial->plan;
    plan->asked.level = NAN;
    for (int k = 0; k < plan->box.dims; k++)
        plan->asked.degree[k] = NAN;
    plan->method->first_grid(inquiry->deciders, plan);
    plan->method->cost(inquiry->deciders, plan);
    compete(inquiry, true, fmin(from->off_grid.worst, GOOD_RESIDUAL), trial);
    trial->plan.asked = from->plan.asked;
}

void starts_resume(const Inquiry *inquiry, const Trial *from, Trial *trial) {
    const Model *model = inquiry->deciders;
    if (from->leaks && !box_equal(&from->plan.box, &trial->plan.box)) {
        start_afresh(inquiry, from, trial);
        return;
    }
    /* Across a kink, undamped answers swing from one degree to the next, and take ever more
     * products. Where values are quadratic between the kinks, damping leaves them alone there. */
    const bool swings =
        from->off_grid.binds && model->linear_quadratic && model->players > 1 && !inquiry->measures;
    /* The residual between the nodes is then large, and at them a small share of it will do. */
    if (from->off_grid.binds && inquiry->measures)
        trial->plan.tolerance = fmax(trial->plan.tolerance, 1e-4 * from->off_grid.worst);
    Attempt near = from->attempt;
    near.damping = fmax(near.damping, swings ? 1 : 0);
    Ladder ladder = {0};
    ladder_add_warm(&ladder, model, &near);
    /* Beside a smooth solution, a damped one would only show its own error. */
    if (from->off_grid.worst > GOOD_RESIDUAL)
        ladder_add_damped(&ladder, near.damping);
    /* At the same tolerance, a second solve would stay where it starts and share that error. */
    const double tolerance = trial->plan.tolerance;
    if (inquiry->measures && tolerance <= USUAL_TOLERANCE && !model_has_end(model))
        trial->plan.tolerance /= 30;
    trial_run(inquiry, &ladder, trial);
    trial->plan.tolerance = tolerance;
}
