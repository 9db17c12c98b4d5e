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
