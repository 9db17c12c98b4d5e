#include "solve/rivals.h"

#include "bellman/leader.h"
#include "solve/concavity.h"
#include "solve/ladder.h"
#include "solve/planner.h"
#include "solve/refine.h"

static bool has_failed(const Answer *answer) {
    const Outcome outcome = answer->trial.attempt.outcome;
    return outcome == OUTCOME_DIVERGED || outcome == OUTCOME_NO_MAXIMUM ||
           outcome == OUTCOME_LEFT_BOX;
}

/* A lattice's welfare is attained by a simulated path, so a smooth answer that it beats is only a
 * local optimum. */
static bool earns_more(const Answer *lattice, const Answer *smooth, const Model *model) {
    for (int t = 0; t < smooth->trails; t++) {
        double gain = 0, doubt = 0;
        for (int i = 0; i < model->players; i++) {
            gain += lattice->trail[t].point.value[i] - smooth->trail[t].point.value[i];
            doubt += (fmin(lattice->errors.welfare, 1e-3) + smooth->errors.welfare) *
                     smooth->size.value[i];
        }
        if (gain > doubt)
            return true;
    }
    return false;
}

static bool is_better(const Answer *lattice, const Answer *smooth, const Inquiry *inquiry) {
    if (lattice->trial.attempt.outcome) /* a polynomial's message says more, but for these */
        return !has_failed(lattice) || (smooth->trial.attempt.outcome == OUTCOME_DIVERGED &&
                                        lattice->trial.attempt.outcome != OUTCOME_DIVERGED);
    return smooth->trial.attempt.outcome ||
           errors_largest(lattice->errors) < errors_largest(smooth->errors) ||
           (inquiry->grid.model->players == 1 && earns_more(lattice, smooth, inquiry->model));
}

static bool try_lattice(Answer *answer, const Inquiry *inquiry, const Plan *plan, double *seconds) {
    Answer lattice = {0};
    *seconds += ladder_climb(&lattice, inquiry, *plan);
    const bool wins = is_better(&lattice, answer, inquiry);
    answer_finish(wins ? answer : &lattice);
    if (wins)
        *answer = lattice;
    return wins;
}

/* One decision maker's smooth answer may have settled in the wrong basin. */
static void check_basin(Answer *answer, const Inquiry *inquiry, const Plan *plan, double *seconds) {
    const Model *model = inquiry->grid.model;
    if (model->players > 1 || !model_is_plain(model) || model->ops->expand ||
        answer_is_surely_optimal(answer))
        return;
    Inquiry glance = *inquiry;
    Plan coarse = *plan;
    glance.quick = true;
    coarse.asked.digits = 1;
    if (try_lattice(answer, &glance, &coarse, seconds) && !inquiry->quick)
        try_lattice(answer, inquiry, plan, seconds);
    answer->trial.plan.asked = plan->asked;
}

double answer_improve(Answer *answer, const Inquiry *inquiry) {
    const Model *model = inquiry->grid.model;
    Plan plan = answer->trial.plan;
    if (plan.method->follows_kinks || (answer->trial.attempt.outcome && !has_failed(answer)))
        return 0;
    const bool may_turn = plan_for_kinks(model, &plan), failed = has_failed(answer);
    /* A lattice is dear, and a last resort, for three states with several players or an end, and
     * for several states with several shocks, and for a leader who looks a step ahead. */
    const bool dear = (plan.step > 0 && model_leader_matters(model, plan.step)) ||
                      (model->states == MAX_LATTICE_DIMS && model->players > 1) ||
                      (model->states > 1 && plan.step > 0 && model->shocks > 1) ||
                      (model->states == MAX_LATTICE_DIMS && model_has_end(model));
    const bool lattice_first = may_turn && answer->kinked && !dear;
    double seconds = failed || lattice_first ? 0 : answer_refine(answer, inquiry);
    const int wanted = inquiry->quick ? !dear
                       : dear
                           ? 1
                           : (int)given_or(answer->kinked ? plan.asked.digits : NAN, GOOD_DIGITS);
    if (!may_turn)
        return seconds;
    if (!failed && error_digits(errors_largest(answer->errors)) >= wanted)
        check_basin(answer, inquiry, &plan, &seconds);
    else if (!try_lattice(answer, inquiry, &plan, &seconds) && lattice_first && !failed)
        seconds += answer_refine(answer, inquiry);
    return seconds;
}
