/* Rules that are affine in the state, with quadratic values. */
#include <string.h>

#include "approx/kernels.h"
#include "rules/rules.h"

static void prepare(Policy *policy, Pool *pool) {
    policy->z = pool_lanes(pool, 2 * (size_t)policy->rules->model->states + 2);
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

static void controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    (void)count;
    (void)time;
    apply_affine(policy, policy->rules->model->controls, policy->rules->gain, x, u);
}

static void value(Policy *policy, int player, int count, const Lanes *x, double *out) {
    const int order = policy->rules->model->states + 1;
    (void)count;
    apply_affine(policy, order, policy->rules->quadratic + player * order * order, x,
                 policy->z + order);
    kernels()->reduce(1, order, policy->z, policy->z + order, (Lanes *)out);
}

/* For V = z' P z and g = (rate, 0), (delta V(z + h g) - V(z)) / h = delta g' P (2 z + h g) - rho V.
 * That is the operator of continuous time on a secant slope, and loses no digits to a small h. */
static bool residual(Policy *policy, Batch *at, Lanes *out) {
    const Rules *rules = policy->rules;
    const Model *model = at->model;
    const size_t n = (size_t)model->states, m = n + 1;

    Lanes ahead[MAX_DIMS + 1], slope[MAX_DIMS], here;
    controls(policy, LANES, NULL, at->x, at->u);
    batch_evaluate(at);
    kernels()->combine(n * LANES, 2, at->x[0], rules->step, at->rate[0], ahead[0]);
    for (int j = 0; j < LANES; j++)
        ahead[n][j] = 2;
    for (int i = 0; i < model->players; i++) {
        value(policy, i, LANES, at->x, here);
        kernels()->matmul(n, LANES, m, rules->quadratic + (size_t)i * m * m, ahead[0], slope[0]);
        const double discount = model->discounts[i];
        kernels()->reduce(1, (int)n, slope, at->rate, out + i);
        for (int j = 0; j < LANES; j++)
            out[i][j] =
                at->payoff[i][j] + (1 - discount * rules->step) * out[i][j] - discount * here[j];
    }
    return false;
}

static const RulesOps AFFINE_OPS = {prepare, controls, value, residual, .ignores_bounds = true};

Rules *rules_affine(const Model *model, double step, bool with_values) {
    const size_t order = (size_t)model->states + 1;
    Rules *rules = rules_allocate(&AFFINE_OPS, model, step);
    if (!rules)
        return NULL;
    rules->gain = pool_doubles(&rules->pool, (size_t)model->controls * order);
    rules->valued = with_values ? model->parties : 0;
    if (with_values)
        rules->quadratic = pool_doubles(&rules->pool, (size_t)rules->valued * order * order);
    return rules_checked(rules);
}
