/* `value-iteration` and `spline`: the paper's sweep, on Chebyshev polynomials and on splines. */
#include <math.h>

#include "method/collocation/newton.h"
#include "method/collocation/sources.h"
#include "method/iteration/scout.h"
#include "method/iteration/value_iteration.h"
#include "method/objection.h"
#include "method/work.h"

/* Where each control moves one state and has a payoff of its own, the objective is a polynomial of
 * the state's degree, so that degree loses nothing. */
static void first_grid(const Model *model, Plan *plan) {
    static const int separable[] = {12, 8, 6, 4, 3, 2}, general[] = {24, 8, 4, 3, 2, 2};
    static const int by_controls[] = {40, 32, 10, 5, 3, 2};
    plan_set_degrees(model, plan,
                     by_count(model->ops->respond ? separable : general, model->states));
    for (int c = 0; c < model->controls; c++)
        plan->control_degree[c] = (int)given_or(
            plan->asked.control_degree[c],
            model->ops->respond ? plan->degree[c] : by_count(by_controls, model->controls));
    plan->blocks = (int)given_or(plan->asked.blocks, 0);
}

/* Counted from what the sweep allocates, with `padding` coefficients a node. */
static void count_bytes(const Model *model, Plan *plan, double padding) {
    const double players = model->players, states = model->states, controls = model->controls;
    const bool separable = model->ops->respond;
    double rate_terms = separable ? 0 : states;
    for (int c = 0; c < model->controls; c++)
        rate_terms = separable ? rate_terms + 2 * (plan->control_degree[c] + 1)
                               : rate_terms * (plan->control_degree[c] + 1);
    plan->nodes = plan_tensor_nodes(model, plan);
    const double idle_lanes = fmax(1, LANES * fmin(plan->blocks, plan->nodes) / plan->nodes);
    plan->bytes = sizeof(double) * plan->nodes *
                  (idle_lanes * (rate_terms + states + 3 * controls) + states + 2 * players +
                   padding * (players + controls + 6));
}

static void chebyshev_cost(const Model *model, Plan *plan) {
    count_bytes(model, plan, 1);
}

static void spline_cost(const Model *model, Plan *plan) {
    double padding = 1;
    for (int k = 0; k < model->states; k++)
        padding *= (plan->degree[k] + 3.0) / (plan->degree[k] + 1);
    count_bytes(model, plan, padding);
}

static Space *chebyshev_space(const Plan *plan) {
    return tensor_create(&plan->box, plan->degree);
}

static Space *spline_space(const Plan *plan) {
    return spline_create(&plan->box, plan->degree);
}

/* They are here to be compared with the paper. */
static bool declines(const Model *model, const Plan *plan) {
    (void)model;
    (void)plan;
    return true;
}

static const ErrorSource *const SOURCES[] = {&TOLERANCE_SOURCE, &SERIES_SOURCE, &SERIES_BOX_SOURCE,
                                             NULL};

#define SWEEPING                                                                                   \
    .serves = concept_is_recursive, .objection = plain_grid_objection, .declines = declines,       \
    .default_step = 1e-3, .needs_step = true, .fineness = &SETTINGS[SETTING_DEGREE],               \
    .first_grid = first_grid, .sources = SOURCES, .tolerance = USUAL_TOLERANCE,                    \
    .work = work_of_sweeps, .begin = scout_and_sweep, .sweeps = true, .scout = &NEWTON_METHOD,     \
    .run = value_iteration_solve

const Method VALUE_ITERATION_METHOD = {"value-iteration", SWEEPING, .cost = chebyshev_cost,
                                       .space = chebyshev_space};
const Method SPLINE_METHOD = {"spline", SWEEPING, .cost = spline_cost, .space = spline_space};
