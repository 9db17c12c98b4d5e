/* Evaluating rules of each kind. */
#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "rules/rules.h"

void policy_init(Policy *policy, const Rules *rules, Pool *pool) {
    *policy = (Policy){.rules = rules, .z = pool_lanes(pool, 2 * (size_t)rules->model->states + 2)};
    if (rules->kind == RULES_VALUE) {
        stage_init(&policy->stage, rules->model, rules->space, rules->step, pool);
        policy->stage.coefficients = rules->coefficients;
    }
}

/* out = matrix (x, 1) */
static void apply_affine(Policy *policy, int rows, const double *matrix, const Lanes *x,
                         Lanes *out) {
    const size_t n = (size_t)policy->rules->model->states;
    memcpy(policy->z, x, n * sizeof(Lanes));
    for (int j = 0; j < LANES; j++)
        policy->z[n][j] = 1;
    kernels()->matmul((size_t)rows, LANES, n + 1, matrix, policy->z[0], out[0]);
}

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

static void solve_stage(Policy *policy, int count, const Lanes *x, Lanes *u) {
    const Model *model = policy->rules->model;
    Batch *at = &policy->stage.at;
    at->count = count;
    memcpy(at->x, x, (size_t)model->states * sizeof(Lanes));
    if (policy->warm < count)
        stage_guess(&policy->stage);
    stage_solve(&policy->stage, 1e-13);
    policy->warm = policy->stage.unsolved < 0 ? count : 0;
    memcpy(u, at->u, (size_t)model->controls * sizeof(Lanes));
    if (policy->stage.unsolved >= 0)
        u[0][policy->stage.unsolved] = NAN;
}

void policy_controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    const Rules *rules = policy->rules;
    switch (rules->kind) {
    case RULES_AFFINE:
        apply_affine(policy, rules->model->controls, rules->gain, x, u);
        break;
    case RULES_VALUE:
        solve_stage(policy, count, x, u);
        break;
    case RULES_SCHEDULE:
        for (int j = 0; j < count; j++)
            follow_schedule(rules, time[j], j, u);
        break;
    }
}

void policy_value(Policy *policy, int player, int count, const Lanes *x, double *value) {
    const Rules *rules = policy->rules;
    if (rules->kind == RULES_AFFINE) {
        const int order = rules->model->states + 1;
        apply_affine(policy, order, rules->quadratic + player * order * order, x,
                     policy->z + order);
        kernels()->reduce(1, order, policy->z, policy->z + order, (Lanes *)value);
        return;
    }
    const Space *space = rules->space;
    space->ops->evaluate(space, rules->coefficients + (size_t)player * space->coefficients, count,
                         x, value, NULL, policy->stage.scratch);
    for (int j = 0; j < count; j++)
        value[j] += rules->level[player];
}
