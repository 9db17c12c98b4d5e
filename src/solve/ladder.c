#include "solve/ladder.h"

#include "base/clock.h"
#include "solve/extrapolate.h"
#include "solve/leaks.h"
#include "solve/reach.h"
#include "solve/trial.h"

/* A solve that nobody asked digits of may do this much counted work, about a second's worth; the
 * quick answer a twentieth, and a demand 30 times more. */
static const double USUAL_WORK = 2e9;

/* The cells of a rung; those that were asked for come last, after two rungs or more. */
static int cells_at(const Plan *usual, int rung) {
    const double asked = usual->asked.cells;
    if (isnan(asked))
        return usual->cells << rung;
    const int below = max_int(2, (int)floor(log2(asked / usual->cells)));
    return rung > below ? 0 : (int)lround(ldexp(asked, rung - below));
}

static void push(Answer last[RUNGS], int *count, const Answer *next) {
    if (*count == RUNGS) {
        answer_finish(&last[0]);
        last[0] = last[1];
        last[1] = last[2];
        --*count;
    }
    last[(*count)++] = *next;
}

static double work_allowed(const Inquiry *inquiry, const Plan *plan) {
    return USUAL_WORK * (inquiry->quick ? 0.05 : isnan(plan->asked.digits) ? 1 : 30);
}

static bool is_enough(const Inquiry *inquiry, const Plan *plan, const Answer last[RUNGS], int count,
                      double work) {
    if (!isnan(plan->asked.cells))
        return false;
    if (count < RUNGS) /* without three there is no estimate, so they may cost more */
        return work > 10 * fmax(USUAL_WORK, work_allowed(inquiry, plan));
    return work > work_allowed(inquiry, plan) ||
           error_digits(errors_largest(rungs_errors(last, inquiry))) >=
               given_or(plan->asked.digits, GOOD_DIGITS);
}

/* Only the finest rung keeps its rules, as the answer. */
static void conclude(Answer *answer, Answer last[RUNGS], int count, const Inquiry *inquiry) {
    if (count > 0)
        rungs_conclude(last, count, inquiry);
    for (int r = 0; r + 1 < count; r++)
        answer_finish(&last[r]);
    if (count > 0) {
        answer_finish(answer);
        *answer = last[count - 1];
        answer_allow_for_leaks(answer);
    }
}

double ladder_climb(Answer *answer, const Inquiry *inquiry, Plan plan) {
    const Model *model = inquiry->grid.model;
    Plan usual = plan;
    usual.asked.cells = NAN;
    usual.method->first_grid(model, &usual);
    usual.asked = plan.asked;
    plan.cells = cells_at(&usual, 0);
    plan_fits(model, &plan);
    Trial trial = {.plan = plan};
    Answer last[RUNGS];
    int count = 0;
    double work = 0, start = clock_seconds();
    reach_settle(inquiry, &trial);
    double seconds = clock_seconds() - start;
    /* Of the work, from one rung to the next. */
    const double growth = model->players > 1 ? pow(2, model->states * (model->states + 1) / 2.0) *
                                                   (model->states > 1 ? 1.5 : 1)
                                             : pow(2.3, model->states);
    const double marching = model_has_end(model) && plan.step == 0 ? 2 : 1;
    Search search = {&inquiry->grid, .unguided = true, .iterations = trial.attempt.iterations,
                     .products = trial.attempt.products};

    for (int rung = 1;; rung++) {
        Answer next;
        const double spent = trial.attempt.work;
        work += spent;
        answer_follow(&next, &trial, inquiry);
        const Outcome outcome = next.trial.attempt.outcome;
        if (outcome &&
            (count == 0 || outcome == OUTCOME_CANCELLED || outcome == OUTCOME_NO_MEMORY ||
             outcome == OUTCOME_ITERATION_CAP || !isnan(plan.asked.cells))) {
            for (; count > 0; count--)
                answer_finish(&last[count - 1]);
            answer_finish(answer);
            *answer = next;
        } else if (outcome) {
            answer_finish(&next);
        }
        if (outcome)
            break;
        push(last, &count, &next);
        const Attempt before = trial.attempt;
        trial.plan.cells = cells_at(&usual, rung);
        if (!trial.plan.cells || trial.plan.cells > plan.method->fineness->most ||
            !plan_fits(model, &trial.plan) ||
            is_enough(inquiry, &plan, last, count, work + spent * growth * marching))
            break;
        trial.plan.most_work = isnan(plan.asked.cells) ? fmax((count < RUNGS ? 5 : 1) * USUAL_WORK,
                                                              work_allowed(inquiry, &plan) - work)
                                                       : 0;
        start = clock_seconds();
        trial_run(&search, &before, &trial);
        seconds += clock_seconds() - start;
    }
    conclude(answer, last, count, inquiry);
    return seconds;
}
