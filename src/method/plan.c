#include "method/plan.h"

#include <math.h>

#include "method/method.h"

bool plan_fits(const Model *model, Plan *plan) {
    plan->method->cost(model, plan);
    return plan->bytes < 1e7 || (plan->nodes < 1e8 && plan->bytes <= memory_budget());
}

bool plan_refine(const Model *model, Plan *plan) {
    Plan finer = *plan;
    if (plan->method->finer)
        plan->method->finer(model, &finer);
    if (!plan_fits(model, &finer) || finer.nodes == plan->nodes)
        return false;
    *plan = finer;
    return true;
}

bool plan_coarsen(const Model *model, Plan *plan) {
    const double before = plan->nodes;
    if (plan->method->coarser)
        plan->method->coarser(model, plan);
    plan->method->cost(model, plan);
    return plan->nodes < before;
}

bool plan_is_automatic(const Model *model, const Plan *plan) {
    if (plan->method->follows_kinks)
        return isnan(plan->asked.cells);
    for (int k = 0; k < model->states; k++)
        if (!isnan(plan->method->fineness->shape == SHAPE_PER_STATE ? plan->asked.degree[k]
                                                                    : plan->asked.level))
            return false;
    return true;
}

int plan_fineness(const Plan *plan, int axis) {
    if (plan->method->follows_kinks)
        return plan->cells;
    return plan->method->fineness->shape == SHAPE_PER_STATE ? plan->degree[axis] : plan->level;
}

bool plan_rescale(const Model *model, Plan *plan, double factor, int change) {
    const Setting *setting = plan->method->fineness;
    const bool by_state = setting->shape == SHAPE_PER_STATE;
    int *fineness = by_state ? plan->degree : &plan->level;
    const double before = plan->nodes;
    for (int k = 0; k < (by_state ? model->states : 1); k++) {
        /* A level doubles the degree, so it moves by one at a time. */
        const int scaled = (int)lround(fineness[k] * (by_state ? factor : 1)),
                  moved = fineness[k] + change;
        fineness[k] = change > 0 ? max_int(scaled, moved) : min_int(scaled, moved);
        if (!by_state && fineness[k] < setting->least)
            return false;
        fineness[k] = (int)clamp(fineness[k], setting->least, setting->most);
    }
    plan->method->cost(model, plan);
    return plan->nodes != before;
}

void plan_limit_degrees(const Model *model, Plan *plan, const int *highest) {
    for (int k = 0; k < model->states; k++)
        if (isnan(plan->asked.degree[k]))
            plan->degree[k] = min_int(plan->degree[k], highest[k]);
    plan->method->cost(model, plan);
}

int by_count(const int table[6], int count) {
    return count <= 6 ? table[count - 1] : 2;
}

void plan_set_degrees(const Model *model, Plan *plan, int degree) {
    for (int k = 0; k < model->states; k++)
        plan->degree[k] = (int)given_or(plan->asked.degree[k], degree);
}

double plan_tensor_nodes(const Model *model, const Plan *plan) {
    double nodes = 1;
    for (int k = 0; k < model->states; k++)
        nodes *= plan->degree[k] + 1;
    return nodes;
}
