/* `newton` and `sparse`: one solver, on a tensor grid and on a Smolyak grid. */
#include <math.h>

#include "method/collocation/newton.h"
#include "method/collocation/sources.h"
#include "method/collocation/starts.h"
#include "method/collocation/taylor.h"
#include "method/objection.h"
#include "method/work.h"

enum { MOST_TENSOR_STATES = 6, MOST_AUTO_SPARSE_NODES = 3000 };

/* Counted from what the solver allocates; `own` is the space's share. */
static void count_bytes(const Model *model, Plan *plan, double own) {
    const double players = model->players, states = model->channels, controls = model->controls;
    plan->bytes = sizeof(double) * plan->nodes * model->regimes *
                  (players * (fmax(states, controls) + 8 + newton_restart(players * plan->nodes)) +
                   5 * states + 3 * controls + own);
}

static int first_quadrature(const Model *model) {
    static const int points[] = {6, 4, 4, 3};
    const int count = model_smooth_shocks(model);
    return count > COUNT_OF(points) ? 4 : points[max_int(count - 1, 0)];
}

static bool wants_lattice(const Model *model, const Plan *plan) {
    return !isnan(plan->asked.cells) && isnan(plan->asked.level) &&
           model->states <= MAX_LATTICE_DIMS;
}

static bool tensor_declines(const Model *model, const Plan *plan) {
    for (int k = 0; k < model->states; k++)
        if (!isnan(plan->asked.degree[k]))
            return false;
    return !isnan(plan->asked.level) || wants_lattice(model, plan) ||
           model->states > MOST_TENSOR_STATES;
}

/* Without a first guess, start from the quadratic solution: the one the literature usually means.
 */
static void tensor_first(const Model *model, Plan *plan) {
    static const int degrees[] = {12, 10, 8, 6, 5, 4};
    plan_set_degrees(model, plan, model->ops->expand ? by_count(degrees, model->states) : 2);
    plan->quadrature = first_quadrature(model);
}

static void tensor_cost(const Model *model, Plan *plan) {
    plan->nodes = plan_tensor_nodes(model, plan);
    count_bytes(model, plan, 10 + (plan->step > 0 ? TAYLOR_MOST_ORDER * (model->states + 3) : 0));
}

static Space *tensor_space(const Plan *plan) {
    const Box plain = box_coordinates(&plan->box);
    return logarithmic_create(&plan->box, tensor_create(&plain, plan->degree));
}

#define COLLOCATING                                                                                \
    .serves = concept_is_recursive, .objection = grid_objection, .sources = COLLOCATION_SOURCES,   \
    .tolerance = USUAL_TOLERANCE, .work = work_of_series, .begin = starts_begin,                   \
    .resume = starts_resume, .run = newton_solve, .value_players = newton_value_players

const Method NEWTON_METHOD = {
    .name = "newton",
    COLLOCATING,
    .declines = tensor_declines,
    .fineness = &SETTINGS[SETTING_DEGREE],
    .first_grid = tensor_first,
    .cost = tensor_cost,
    .space = tensor_space,
};

static void sparse_first(const Model *model, Plan *plan) {
    plan->level = (int)given_or(plan->asked.level, 4);
    plan->quadrature = first_quadrature(model);
    while (isnan(plan->asked.level) && plan->level > 2 &&
           sparse_node_count(model->states, plan->level) > MOST_AUTO_SPARSE_NODES)
        plan->level--;
}

static void sparse_cost(const Model *model, Plan *plan) {
    plan->nodes = sparse_node_count(model->states, plan->level);
    count_bytes(model, plan, 5 * LANES);
}

static Space *sparse_space(const Plan *plan) {
    const Box plain = box_coordinates(&plan->box);
    return logarithmic_create(&plan->box, sparse_create(&plain, plan->level));
}

const Method SPARSE_METHOD = {
    .name = "sparse",
    .declines = wants_lattice,
    COLLOCATING,
    .fineness = &SETTINGS[SETTING_LEVEL],
    .first_grid = sparse_first,
    .cost = sparse_cost,
    .space = sparse_space,
    .kink_caveat =
        "a control meets its bound inside the box, and a sparse grid is less accurate there",
};
