#include "method/plan.h"

#include <math.h>

#include "method/method.h"

bool plan_fits(const Model *model, Plan *plan) {
    plan->method->cost(model, plan);
    return plan->bytes < 1e7 || (plan->nodes < 1e8 && plan->bytes <= memory_budget());
}

double plan_automatic_tolerance(const Plan *plan) {
    return fmin(plan->method->tolerance > 0 ? plan->method->tolerance : USUAL_TOLERANCE,
                pow(10, -plan->asked.digits - 2));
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

/* In a symmetric game, an odd degree adds nothing to the even one below it. */
static int rescaled_degree(int degree, double notches) {
    const double scaled = degree * pow(1.4, notches);
    return notches < 0 ? (int)scaled : max_int((int)lround(scaled), degree + (notches < 1 ? 1 : 2));
}

bool plan_rescale(const Model *model, Plan *plan, double notches) {
    const Setting *setting = plan->method->fineness;
    const double before = plan->nodes;
    if (setting->shape == SHAPE_PER_STATE) {
        for (int k = 0; k < model->states; k++)
            plan->degree[k] = (int)clamp(rescaled_degree(plan->degree[k], notches), setting->least,
                                         setting->most);
    } else if (plan->method->follows_kinks) {
        plan->cells = (int)lround(ldexp(plan->cells, (int)notches));
    } else {
        plan->level = (int)fmax(plan->level + (int)notches, setting->least);
    }
    return plan_fineness(plan, 0) <= setting->most && plan_fits(model, plan) &&
           plan->nodes != before;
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
