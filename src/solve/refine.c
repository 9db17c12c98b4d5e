#include "solve/refine.h"

#include <math.h>

#include "base/clock.h"

#include "solve/estimate.h"
#include "solve/trial.h"
#include "solve/work.h"

/* Grids that may fail to help in a row. Across a kink, errors fall unevenly. */
enum { PATIENCE = 2, KINKED_PATIENCE = 3 };
/* In the units of work.h, without `solver.digits` and with it. */
static const double UNASKED_ALLOWANCE = 1.8, ASKED_ALLOWANCE = 20;
/* Unasked, it is stretched so far while the steady state is not known to this share. */
static const double STRETCHED_ALLOWANCE = 3.2, KNOWN_STEADY_STATE = 0.01;
/* Witnesses add this share to the work of a solve, and each has a path to follow. */
static const double WITNESS_SHARE = 0.25;
enum { PATHS = 3 };

/* Each grid is finer by the first factor; the last that can be afforded, by up to the second. */
static const double STRIDE = 1.4, LAST_STRIDE = 1.7;
/* What a solve from a coarser one is expected to take, before any has shown it. */
enum { USUAL_STEPS = 7, FEWEST_PRODUCTS = 30, MOST_PRODUCTS = 120 };
/* A sweep's work is not counted; its grids go up to so many unknowns. */
static const double MOST_SWEPT_UNKNOWNS = 3e4;

typedef struct {
    Search search;
    Plan plan;     /* the finest so far */
    long products; /* that the next solve is expected to take */
    int samples;   /* of the path */
} Climb;

static bool wants_more(const Answer *answer) {
    return !answer->trial.attempt.outcome &&
           error_digits(errors_largest(answer->errors)) <
               given_or(answer->trial.plan.asked.digits, GOOD_DIGITS);
}

static bool refines_unasked(const Answer *answer, const Inquiry *inquiry) {
    const Model *model = inquiry->grid.model;
    const Plan *plan = &answer->trial.plan;
    return !inquiry->quick && !plan->method->sweeps && plan_is_automatic(model, plan);
}

static double allowance_for(const Answer *answer) {
    const Plan *plan = &answer->trial.plan;
    if (!isnan(plan->asked.digits))
        return plan->method->sweeps ? 0 : ASKED_ALLOWANCE;
    return answer->errors.steady_state > KNOWN_STEADY_STATE ? STRETCHED_ALLOWANCE
                                                            : UNASKED_ALLOWANCE;
}

static double expected_work(const Climb *climb, const Plan *plan) {
    const Model *model = climb->search.problem->model;
    return (1 + WITNESS_SHARE) * work_of(model, plan, USUAL_STEPS, climb->products) +
           PATHS * work_of_path(model, plan, climb->samples);
}

static bool affordable(const Climb *climb, Plan *plan, double work_before) {
    const Search *search = &climb->search;
    if (!plan_fits(search->problem->model, plan))
        return false;
    if (plan->method->sweeps)
        return plan->nodes * search->problem->model->players < MOST_SWEPT_UNKNOWNS;
    return search->work + work_before + expected_work(climb, plan) <= search->allowance;
}

static bool next_grid(Climb *climb) {
    const Model *model = climb->search.problem->model;
    if (!plan_is_automatic(model, &climb->plan))
        return plan_refine(model, &climb->plan);
    Plan next = climb->plan;
    if (!plan_rescale(model, &next, STRIDE, 1))
        return false;
    Plan after = next;
    if (!plan_rescale(model, &after, STRIDE, 1) ||
        !affordable(climb, &after, expected_work(climb, &next))) {
        /* No grid will follow this one, so it may have all that is left. */
        const int fineness = plan_fineness(&climb->plan, 0);
        bool found = false;
        for (int rise = (int)ceil((LAST_STRIDE - 1) * fineness); rise > 0 && !found; rise--) {
            next = climb->plan;
            found = plan_rescale(model, &next, 1 + (double)rise / fineness, 1) &&
                    affordable(climb, &next, 0) && (rise > fineness / 8);
        }
        if (!found)
            return false;
    }
    climb->plan = next;
    return true;
}

/* The steady state counts twice: it is the figure most often read, and the first to sharpen. */
static bool is_better(Errors finer, Errors errors) {
    const double gain = errors_largest(errors) / errors_largest(finer);
    const int digits = error_digits(errors_largest(finer)) - error_digits(errors_largest(errors));
    const double steady_gain = errors.steady_state / finer.steady_state;
    return digits ? digits > 0 : gain * (isfinite(steady_gain) ? steady_gain : 1) > 1;
}

/* Across a kink, undamped answers swing from one degree to the next, and take ever more products.
 * Where values are quadratic between the kinks, damping leaves them alone there. */
static double least_damping(const Answer *answer, const Model *model) {
    const bool helps = answer->kinked && model->linear_quadratic && model->players > 1;
    return fmax(answer->trial.attempt.damping, helps ? 1 : 0);
}

/* Solves on the climb's grid, and returns whether that gave a better answer. */
static bool try_grid(Climb *climb, Answer *answer, const Inquiry *inquiry, double *seconds) {
    Search *search = &climb->search;
    const double start = clock_seconds(), work = search->work;
    const long products = search->products;
    Attempt near = answer->trial.attempt;
    near.damping = least_damping(answer, inquiry->grid.model);
    Trial trial = answer->trial;
    trial.plan = climb->plan;
    trial_run(search, &near, &trial);
    *seconds += clock_seconds() - start;
    climb->products = lround(fmax(STRIDE * (double)(search->products - products), FEWEST_PRODUCTS));
    search->work += WITNESS_SHARE * (search->work - work) +
                    PATHS * work_of_path(inquiry->grid.model, &trial.plan, climb->samples);
    Answer finer;
    answer_follow(&finer, &trial, inquiry);
    if (!finer.trial.attempt.outcome)
        answer_estimate(&finer, inquiry);
    /* Coarse grids can agree by chance, so the old claim must first stand up to the new answer. */
    if (!finer.trial.attempt.outcome && answer->kinked && !is_better(finer.errors, answer->errors))
        answer_confront(answer, inquiry, finer.trial.attempt.rules);
    const bool better = !finer.trial.attempt.outcome && is_better(finer.errors, answer->errors);
    answer_finish(better ? answer : &finer);
    if (better)
        *answer = finer;
    return better;
}

double answer_refine(Answer *answer, const Inquiry *inquiry) {
    const Attempt *attempt = &answer->trial.attempt;
    const double digits = answer->trial.plan.asked.digits;
    if (!method_has_grid(answer->trial.plan.method) ||
        (isnan(digits) && !refines_unasked(answer, inquiry)))
        return 0;
    Climb climb = {{&inquiry->grid, .unguided = true, .keeps_damping = true,
                    .iterations = attempt->iterations, .products = attempt->products},
                   answer->trial.plan,
                   lround(clamp((double)attempt->products, FEWEST_PRODUCTS, MOST_PRODUCTS)),
                   answer->orbit.count};
    search_add_damped_rungs(&climb.search, least_damping(answer, inquiry->grid.model));
    climb.plan.tolerance = fmin(climb.plan.tolerance, pow(10, -digits - 2));

    double seconds = 0;
    for (int setbacks = 0; setbacks < (answer->kinked ? KINKED_PATIENCE : PATIENCE) &&
                           wants_more(answer) && !monitor_cancelled(inquiry->grid.monitor);) {
        climb.search.allowance =
            allowance_for(answer) / leader_cost(inquiry->grid.model, climb.plan.step);
        if (!next_grid(&climb))
            break;
        setbacks = try_grid(&climb, answer, inquiry, &seconds) ? 0 : setbacks + 1;
    }
    return seconds;
}
