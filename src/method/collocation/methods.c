/* `newton` and `sparse`: one solver, on a tensor grid and on a Smolyak grid. */
#include <math.h>

#include "method/collocation/newton.h"
#include "method/collocation/taylor.h"
#include "method/objection.h"

enum { MOST_TENSOR_STATES = 6, MOST_AUTO_SPARSE_NODES = 3000 };

/* Counted from what the solver allocates; `own` is the space's share. */
static void count_bytes(const Model *model, Plan *plan, double own) {
    const double players = model->players, states = model->channels, controls = model->controls;
    plan->bytes = sizeof(double) * plan->nodes * model->regimes *
                  (players * (fmax(states, controls) + 8 + newton_restart(players * plan->nodes)) +
                   5 * states + 3 * controls + own);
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
}

static void tensor_cost(const Model *model, Plan *plan) {
    plan->nodes = plan_tensor_nodes(model, plan);
    count_bytes(model, plan, 10 + (plan->step > 0 ? TAYLOR_MOST_ORDER * (model->states + 3) : 0));
}

static void tensor_finer(const Model *model, Plan *plan) {
    static const int highest[] = {MAX_DEGREE, 38, 18, 10, 6, 4};
    const int limit = by_count(highest, model->states);
    for (int k = 0; k < model->states; k++)
        if (isnan(plan->asked.degree[k]) && plan->degree[k] < limit)
            plan->degree[k] = min_int(limit, plan->degree[k] + max_int(2, plan->degree[k] / 4 * 2));
}

static void tensor_coarser(const Model *model, Plan *plan) {
    for (int k = 0; k < model->states; k++)
        if (isnan(plan->asked.degree[k]))
            plan->degree[k] = max_int(2, plan->degree[k] * 2 / 3);
}

static Space *tensor_space(const Plan *plan) {
    const Box plain = box_coordinates(&plan->box);
    return logarithmic_create(&plan->box, tensor_create(&plain, plan->degree));
}

const Method NEWTON_METHOD = {
    .name = "newton",
    .serves = concept_is_recursive,
    .objection = grid_objection,
    .declines = tensor_declines,
    .fineness = &SETTINGS[SETTING_DEGREE],
    .first_grid = tensor_first,
    .cost = tensor_cost,
    .finer = tensor_finer,
    .coarser = tensor_coarser,
    .space = tensor_space,
    .cheap_nodes = 2500,
    .run = newton_solve,
    .value_players = newton_value_players,
};

static void sparse_first(const Model *model, Plan *plan) {
    plan->level = (int)given_or(plan->asked.level, 4);
    while (isnan(plan->asked.level) && plan->level > 2 &&
           sparse_node_count(model->states, plan->level) > MOST_AUTO_SPARSE_NODES)
        plan->level--;
}

static void sparse_cost(const Model *model, Plan *plan) {
    plan->nodes = sparse_node_count(model->states, plan->level);
    count_bytes(model, plan, 5 * LANES);
}

static void sparse_coarser(const Model *model, Plan *plan) {
    (void)model;
    if (isnan(plan->asked.level))
        plan->level = max_int(2, plan->level - 1);
}

static Space *sparse_space(const Plan *plan) {
    const Box plain = box_coordinates(&plan->box);
    return logarithmic_create(&plan->box, sparse_create(&plain, plan->level));
}

const Method SPARSE_METHOD = {
    .name = "sparse",
    .declines = wants_lattice,
    .serves = concept_is_recursive,
    .objection = grid_objection,
    .fineness = &SETTINGS[SETTING_LEVEL],
    .first_grid = sparse_first,
    .cost = sparse_cost,
    .coarser = sparse_coarser,
    .space = sparse_space,
    .cheap_nodes = 2500,
    .kink_caveat =
        "a control meets its bound inside the box, and a sparse grid is less accurate there",
    .run = newton_solve,
    .value_players = newton_value_players,
};
