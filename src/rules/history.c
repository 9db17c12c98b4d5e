#include "rules/history.h"

#include <stdlib.h>
#include <string.h>

#include "approx/kernels.h"

static size_t coefficient_count(const Rules *rules) {
    return (size_t)rules->valued * (size_t)rules->model->regimes * rules->space->coefficients;
}

size_t history_width(const Rules *rules) {
    const size_t table =
        (size_t)rules->model->controls * (size_t)rules->model->regimes * rules->space->nodes;
    return coefficient_count(rules) + (rules->ops->tabulated ? table : 0);
}

static double *knot(const Rules *rules, int index) {
    return rules->history + (size_t)index * (1 + history_width(rules));
}

const double *history_table(const Rules *rules, int index) {
    return knot(rules, index) + 1 + coefficient_count(rules);
}

double *history_append(Rules *rules, size_t numbers) {
    if (rules->moments == rules->room) {
        const int room = 2 * rules->room + 16;
        const size_t bytes = (size_t)room * numbers * sizeof(double);
        double *grown = bytes < 10000000 || (double)bytes < memory_budget()
                            ? realloc(rules->history, bytes)
                            : NULL;
        if (!grown)
            return NULL;
        rules->history = grown;
        rules->room = room;
    }
    return rules->history + (size_t)rules->moments++ * numbers;
}

bool rules_add_knot(Rules *rules, double time) {
    const size_t width = history_width(rules), values = coefficient_count(rules);
    double *entry = history_append(rules, 1 + width);
    if (!entry)
        return false;
    entry[0] = time;
    memcpy(entry + 1, rules->coefficients, values * sizeof(double));
    if (width > values)
        memcpy(entry + 1 + values, rules->control, (width - values) * sizeof(double));
    return true;
}

/* A table can jump in time, so it is linear between knots; a series goes through the six nearest.
 */
const double *history_at(Policy *policy, double time) {
    const Rules *rules = policy->rules;
    const size_t width = history_width(rules);
    time = clamp(time, knot(rules, rules->moments - 1)[0], knot(rules, 0)[0]);
    if (time == policy->moment_time)
        return policy->moment;
    int later = 0, earlier = rules->moments - 1;
    while (earlier - later > 1) {
        const int middle = (later + earlier) / 2;
        *(knot(rules, middle)[0] >= time ? &later : &earlier) = middle;
    }
    const int span = min_int(rules->ops->tabulated || rules->step > 0 ? 2 : 6, rules->moments);
    const int first = clamp_int(later + 1 - span / 2, 0, rules->moments - span);
    memset(policy->moment, 0, width * sizeof(double));
    for (int a = first; a < first + span; a++) {
        double weight = 1;
        for (int b = first; b < first + span; b++)
            weight *=
                a == b ? 1 : (time - knot(rules, b)[0]) / (knot(rules, a)[0] - knot(rules, b)[0]);
        kernels()->combine(width, 1, policy->moment, weight, knot(rules, a) + 1, policy->moment);
    }
    policy->moment_time = time;
    return policy->moment;
}
