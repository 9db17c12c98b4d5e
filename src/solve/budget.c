#include "solve/budget.h"

#include <stdlib.h>

#include "base/clock.h"
#include "method/figures.h"
#include "method/work.h"
#include "solve/ledger.h"
#include "solve/verdict.h"

/* The goal while convergence is spectral. Across a kink it is GOOD_DIGITS. */
enum { SMOOTH_DIGITS = 7, PATIENCE = 3 };
/* In the units of method/work.h: for an answer that is wanted quickly, one that is already good,
 * one that is not, and one that falls short of `solver.digits`. */
static const double QUICK_WORK = 0.02, SPARE_WORK = 0.3, USUAL_WORK = 1.8, DEMANDED_WORK = 20;

static Answer *add_answer(Budget *budget, const Plan *plan) {
    Answer *answer = calloc(1, sizeof *answer);
    if (!answer)
        return NULL;
    answer->trial.plan = *plan;
    answer->earlier = budget->latest;
    return budget->latest = answer;
}

void budget_finish(Budget *budget) {
    for (Answer *answer = NULL; (answer = budget->latest); free(answer)) {
        budget->latest = answer->earlier;
        answer_finish(answer);
    }
}

/* A solve that only measures is not shown or counted. */
typedef enum { BEGINS, REPEATS, TIGHTENS, MEASURES } Purpose;

static Answer *solve(Budget *budget, const Answer *from, const Plan *plan, Purpose purpose) {
    const bool measures = purpose == MEASURES;
    Answer *answer = add_answer(budget, plan);
    if (!answer)
        return NULL;
    const Method *method = plan->method;
    const Monitor silent = monitor_silent(budget->inquiry.monitor);
    Effort effort = budget->effort;
    Inquiry inquiry = budget->inquiry;
    inquiry.effort = &effort;
    inquiry.measures = measures;
    inquiry.monitor = measures ? &silent : inquiry.monitor;
    const double start = clock_seconds();
    if (from) {
        answer->trial.leaks = from->trial.leaks;
        answer->trial.narrowed = from->trial.narrowed;
        answer->trial.active = from->trial.active;
    }
    if (from && method->resume)
        method->resume(&inquiry, &from->trial, &answer->trial);
    else if (!from && method->begin)
        method->begin(&inquiry, &answer->trial);
    else
        trial_run(&inquiry, &(Ladder){0}, &answer->trial);
    answer->trial.attempt.iterations = effort.iterations;
    budget->seconds += measures ? 0 : clock_seconds() - start;
    answer_follow(answer, purpose == REPEATS ? NULL : from, &inquiry);
    if (method_has_grid(method)) {
        const double paths = work_of_paths(&answer->trial.plan, &answer->flow);
        effort.work += paths;
        answer->trial.attempt.work += paths;
    }
    budget->effort = measures
                         ? (Effort){budget->effort.iterations, budget->effort.products, effort.work}
                         : effort;
    return answer;
}

Answer *budget_begin(Budget *budget, const Plan *plan) {
    budget->effort = (Effort){0};
    Answer *answer = solve(budget, NULL, plan, BEGINS);
    budget->effort.work = 0;
    return answer;
}

Answer *budget_repeat(Budget *budget, const Answer *answer) {
    Answer *again = solve(budget, answer, &answer->trial.plan, REPEATS);
    budget->effort.work = 0;
    return again;
}

/* NULL unless it converged. */
static Answer *solve_second(Budget *budget, const Answer *from, const Plan *plan, Purpose purpose) {
    Answer *second = solve(budget, from, plan, purpose);
    return second && !second->trial.attempt.outcome ? second : NULL;
}

static const char *fixed_by(const Budget *budget, const Answer *answer, const ErrorSource *source) {
    return source->fixed_by ? source->fixed_by(budget->inquiry.deciders, &answer->trial.plan)
                            : NULL;
}

/* Adjusts a plan that starts as the answer's, and returns the work expected of it: NaN if there is
 * no such plan. */
static double adjust(const Budget *budget, const Answer *answer, const ErrorSource *source,
                     double notches, Plan *plan) {
    const Model *model = budget->inquiry.deciders;
    const Trial *trial = &answer->trial;
    if (!source->adjust || !source->adjust(&budget->inquiry, trial, notches, plan))
        return NAN;
    const double last = plan->method == trial->plan.method ? trial->attempt.work : 0;
    return plan->method->work(model, plan) *
           fmax(1, last / plan->method->work(model, &trial->plan));
}

/* A second answer that only measures, if it takes at most so much work. */
static Answer *consult(Budget *budget, const Answer *answer, const ErrorSource *source,
                       double notches, double most_work) {
    Plan plan = answer->trial.plan;
    plan.max_iterations = 0;
    plan.most_work = 2 * most_work + USUAL_WORK;
    if (plan.method->scout) {
        plan.method = plan.method->scout;
        plan.tolerance = fmin(plan.tolerance, plan.method->tolerance);
    }
    return adjust(budget, answer, source, notches, &plan) <= most_work
               ? solve_second(budget, answer, &plan, MEASURES)
               : NULL;
}

/* Makes a tighter answer the current one. It keeps the other errors that took second answers. */
static Answer *adopt(Answer *tighter, Answer *answer, const ErrorSource *source) {
    for (int kind = 0; kind < SOURCE_COUNT; kind++) {
        const Entry *entry = &answer->ledger[kind];
        if ((entry->tighter || entry->looser[0]) && !(source->moves_grid && kind == SOURCE_GRID))
            tighter->ledger[kind] = *entry;
        tighter->ledger[kind].tighter = NULL;
    }
    /* Two coarse answers can agree by chance, so a claim must stand up to the next. */
    Entry *before = &answer->ledger[source->kind];
    before->errors = errors_raised(before->errors, figures_distance(answer, tighter));
    tighter->ledger[source->kind] =
        (Entry){.looser = {answer, before->looser[0]}, .setbacks = before->setbacks};
    return tighter;
}

/* Adds a second answer: a tighter one tells more, so it comes first where it costs little. */
static bool find_second(Budget *budget, Answer *answer, const ErrorSource *source) {
    Entry *entry = &answer->ledger[source->kind];
    const double most = 5 * fmax(USUAL_WORK, answer->trial.attempt.work);
    const int behind = !!entry->looser[0];
    const bool wants_tighter = !entry->tighter && !source->needs_two_looser;
    if (wants_tighter && (entry->tighter = consult(budget, answer, source, 1,
                                                   source->moves_grid ? most : QUICK_WORK)))
        return true;
    if (!entry->looser[behind] &&
        (entry->looser[behind] = consult(budget, answer, source, -1 - behind, most)))
        return true;
    return wants_tighter &&
           (entry->tighter = consult(budget, answer, source, source->moves_grid ? 2 : 1, most));
}

/* Returns the answer to go on with, which is a tighter one if there is no room for looser ones. */
static Answer *measure(Budget *budget, Answer *answer, const ErrorSource *source) {
    Entry *entry = &answer->ledger[source->kind];
    const bool direct =
        source->measure && source->measure(&budget->inquiry, &answer->trial, &entry->direct);
    entry->standing = STANDING_OPEN;
    if (direct) {
        *entry = (Entry){STANDING_OPEN, errors_all(entry->direct), entry->direct,
                         .setbacks = entry->setbacks};
        return answer;
    }
    Plan plan = answer->trial.plan;
    if (source->needs_two_looser && !entry->looser[1] &&
        isnan(adjust(budget, answer, source, -2, &plan))) {
        plan = answer->trial.plan;
        plan.most_work =
            budget->inquiry.has_usable && isnan(plan.asked.digits) ? USUAL_WORK : DEMANDED_WORK / 2;
        Answer *finer = adjust(budget, answer, source, 1, &plan) <= 2 * plan.most_work
                            ? solve_second(budget, answer, &plan, TIGHTENS)
                            : NULL;
        if (finer)
            return adopt(finer, answer, source);
    }
    /* What lies beyond a box is not shown by a narrower one. */
    if (source->moves_grid)
        find_second(budget, answer, source);
    bool enough = false;
    while (!(enough = ledger_estimate(answer, source)) && !source->moves_grid &&
           find_second(budget, answer, source))
        continue;
    if ((!enough && (source->needs_two_looser || !(entry->tighter || entry->looser[0]))) ||
        (source->moves_grid && ledger_is_indeterminate(answer)))
        entry->standing = STANDING_UNKNOWN;
    return answer;
}

static double allowance(const Budget *budget, const Answer *answer) {
    const int digits = error_digits(ledger_largest(answer));
    return digits < answer->trial.plan.asked.digits ? DEMANDED_WORK
           : budget->quick                          ? !answer->kinked * QUICK_WORK
           : digits < GOOD_DIGITS                   ? USUAL_WORK
                                                    : SPARE_WORK;
}

/* Sets the entry's standing if there is no further solve to try. */
static Answer *solve_tighter(Budget *budget, Answer *answer, const ErrorSource *source,
                             Entry *entry) {
    const Plan *own = &answer->trial.plan;
    const Plan *ready = entry->tighter ? &entry->tighter->trial.plan : NULL;
    if (ready && !entry->setbacks && ready->method == own->method &&
        ready->tolerance <= own->tolerance)
        return entry->tighter;
    const double left = allowance(budget, answer) - budget->effort.work;
    Plan plan = *own;
    double work = adjust(budget, answer, source, 1, &plan);
    const Standing refusal = isnan(work) ? STANDING_EXHAUSTED : STANDING_COSTLY;
    if (work > left) {
        plan = *own;
        work = adjust(budget, answer, source, 0.5, &plan);
    }
    if (!(work <= left)) {
        entry->standing = refusal;
        return NULL;
    }
    plan.most_work = fmax(left / 2, fmin(3 * work, 1.5 * left));
    return solve_second(budget, answer, &plan, TIGHTENS);
}

static Answer *tighten(Budget *budget, Answer *answer, const ErrorSource *source) {
    Entry *entry = &answer->ledger[source->kind];
    if (entry->looser[0] && errors_largest(entry->errors) <
                                errors_largest(entry->looser[0]->ledger[source->kind].errors))
        entry->setbacks = 0;
    if (fixed_by(budget, answer, source) || entry->setbacks == PATIENCE) {
        entry->standing = entry->setbacks == PATIENCE ? STANDING_EXHAUSTED : STANDING_FIXED;
        return answer;
    }
    Answer *tighter = solve_tighter(budget, answer, source, entry);
    entry->setbacks++;
    if (tighter && !(source->ratio && source->ratio(&tighter->trial, &answer->trial) >= 1))
        return adopt(tighter, answer, source);
    entry->standing = entry->standing == STANDING_OPEN ? STANDING_EXHAUSTED : entry->standing;
    return answer;
}

static bool meets_goal(const Answer *answer) {
    const Plan *plan = &answer->trial.plan;
    const int usual = answer->kinked || plan->method->follows_kinks ? GOOD_DIGITS : SMOOTH_DIGITS;
    return error_digits(ledger_largest(answer)) >= fmax(usual, plan->asked.digits);
}

/* The first that is unmeasured, unless the one before it needs tightening first. */
static const ErrorSource *next_source(const Budget *budget, const Answer *answer,
                                      bool may_tighten) {
    const Plan *plan = &answer->trial.plan;
    const ErrorSource *largest = may_tighten && !meets_goal(answer) ? ledger_limit(answer) : NULL;
    for (const ErrorSource *const *each = plan->method->sources; *each; each++) {
        const Standing standing = answer->ledger[(*each)->kind].standing;
        if ((*each)->part_of_grid ||
            ((*each)->applies && !(*each)->applies(budget->inquiry.deciders, plan)))
            continue;
        if (standing == STANDING_UNMEASURED || (standing == STANDING_OPEN && *each == largest))
            return *each;
    }
    return NULL;
}

Answer *budget_spend(Budget *budget, Answer *answer, bool may_tighten) {
    Answer *best = NULL;
    while (!answer->trial.attempt.outcome &&
           !attempt_cancelled(&answer->trial.attempt, budget->inquiry.monitor)) {
        if (!next_source(budget, answer, false) &&
            (!best || ledger_largest(answer) <= ledger_largest(best)))
            best = answer;
        const ErrorSource *source = next_source(budget, answer, may_tighten);
        if (!source)
            return best;
        answer = (answer->ledger[source->kind].standing == STANDING_UNMEASURED ? measure : tighten)(
            budget, answer, source);
    }
    return answer;
}

int budget_reach(const Budget *budget, const Answer *answer, const ErrorSource *source) {
    const Entry *entry = &answer->ledger[source->kind];
    const double rate = source->ratio && entry->looser[0]
                            ? source->ratio(&answer->trial, &entry->looser[0]->trial)
                            : 0.5;
    double error = errors_largest(entry->errors), work = 0;
    for (int notches = 1; error > FINEST_CLAIM; notches++) {
        Plan plan = answer->trial.plan;
        work += adjust(budget, answer, source, notches, &plan);
        if (!(work <= DEMANDED_WORK) || !(rate < 1))
            break;
        error *= rate;
    }
    return error_digits(error);
}
