/* Controls as paths in time. */
#include <math.h>

#include "rules/rules.h"

/* The cubic through the four nearest knots. */
static void follow_schedule(const Rules *rules, double time, int lane, Lanes *u) {
    const int controls = rules->model->controls, span = min_int(4, rules->knots);
    time = fmin(time, rules->time[rules->knots - 1]);
    int low = 0, high = rules->knots - 1;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(rules->time[middle] <= time ? &low : &high) = middle;
    }
    const int first = clamp_int(low - 1, 0, rules->knots - span);
    for (int c = 0; c < controls; c++)
        u[c][lane] = 0;
    for (int a = first; a < first + span; a++) {
        double weight = 1;
        for (int b = first; b < first + span; b++)
            weight *= a == b ? 1 : (time - rules->time[b]) / (rules->time[a] - rules->time[b]);
        for (int c = 0; c < controls; c++)
            u[c][lane] += weight * rules->control[a * controls + c];
    }
    for (int c = 0; c < controls; c++) {
        const bool idle =
            rules->control[low * controls + c] + rules->control[high * controls + c] == 0;
        u[c][lane] = idle ? 0 : fmax(u[c][lane], 0);
    }
}

static void controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    (void)x;
    for (int j = 0; j < count; j++)
        follow_schedule(policy->rules, time[j], j, u);
}

static const RulesOps SCHEDULE_OPS = {.controls = controls, .follows_time = true};

Rules *rules_schedule(const Model *model, double step, int knots) {
    Rules *rules = rules_allocate(&SCHEDULE_OPS, model, step);
    if (!rules)
        return NULL;
    rules->knots = knots;
    rules->time = pool_doubles(&rules->pool, (size_t)knots);
    rules->control = pool_doubles(&rules->pool, (size_t)knots * (size_t)model->controls);
    return rules_checked(rules);
}
