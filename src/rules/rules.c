#include "rules/rules.h"

#include <stdlib.h>

Rules *rules_allocate(const RulesOps *ops, const Model *model, double step) {
    Rules *rules = calloc(1, sizeof *rules);
    if (rules)
        *rules = (Rules){.ops = ops, .model = model, .step = step};
    return rules;
}

Rules *rules_checked(Rules *rules) {
    if (!rules->pool.failed)
        return rules;
    rules_destroy(rules);
    return NULL;
}

void rules_destroy(Rules *rules) {
    if (!rules)
        return;
    rules_destroy(rules->valuation);
    space_destroy(rules->space);
    free(rules->history);
    pool_finish(&rules->pool);
    free(rules);
}

bool rules_have_values(const Rules *rules) {
    return rules->valued == rules->model->parties;
}

void policy_init(Policy *policy, const Rules *rules, Pool *pool) {
    *policy = (Policy){.rules = rules};
    if (rules->ops->prepare)
        rules->ops->prepare(policy, pool);
}
