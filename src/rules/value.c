/* Rules that come with each player's value function: those that solve the stage game under it, and
 * those that were tabulated beside it. */
#include <math.h>
#include <string.h>

#include "approx/lattice.h"
#include "rules/rules.h"

static void prepare(Policy *policy, Pool *pool) {
    const Rules *rules = policy->rules;
    stage_init(&policy->stage, rules->model, rules->space, rules->step, pool);
    policy->stage.coefficients = rules->coefficients;
}

static void controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    const Model *model = policy->rules->model;
    Batch *at = &policy->stage.at;
    (void)time;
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

static void value_less_level(Policy *policy, int player, int count, const Lanes *x, double *out) {
    const Space *space = policy->rules->space;
    space->ops->evaluate(space, policy->rules->coefficients + (size_t)player * space->coefficients,
                         count, x, out, NULL, policy->stage.scratch);
}

static void value(Policy *policy, int player, int count, const Lanes *x, double *out) {
    value_less_level(policy, player, count, x, out);
    for (int j = 0; j < count; j++)
        out[j] += policy->rules->level[player];
}

static void look_up(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    const Rules *rules = policy->rules;
    (void)time;
    for (int j = 0; j < count; j++) {
        Stencil stencil;
        double point[MAX_LATTICE_DIMS];
        for (int k = 0; k < rules->model->states; k++)
            point[k] = lattice_straighten(rules->space, k, x[k][j]);
        lattice_stencil(rules->space, point, false, &stencil);
        for (int c = 0; c < rules->model->controls; c++)
            u[c][j] =
                stencil_sum(&stencil, stencil.weight, rules->control + c * rules->space->nodes);
    }
}

static void evaluate_stage(Stage *stage, const Batch *at) {
    memcpy(stage->at.x, at->x, (size_t)at->model->states * sizeof(Lanes));
    memcpy(stage->at.u, at->u, (size_t)at->model->controls * sizeof(Lanes));
    stage->at.count = LANES;
    batch_bounds(&stage->at);
    batch_evaluate(&stage->at);
    stage_look_ahead(stage);
}

static bool residual(Policy *policy, Batch *at, Lanes *out) {
    const Rules *rules = policy->rules;
    const Stage *stage = &policy->stage;
    bool binds = false;
    policy->warm = 0;
    policy_controls(policy, LANES, NULL, at->x, at->u);
    if (rules->ops->tabulated)
        evaluate_stage(&policy->stage, at);
    for (int c = 0; c < rules->model->controls; c++)
        for (int j = 0; j < LANES; j++)
            binds |= stage->at.u[c][j] <= stage->at.lower[c][j] ||
                     stage->at.u[c][j] >= stage->at.upper[c][j];
    for (int i = 0; i < rules->model->players; i++) {
        Lanes here;
        if (rules->step > 0)
            value_less_level(policy, i, LANES, at->x, here);
        stage_residual(stage, i, rules->step > 0 ? here : stage->value[i], out[i]);
        for (int j = 0; j < LANES; j++)
            out[i][j] =
                j == stage->unsolved ? NAN : out[i][j] - rules->model->discount * rules->level[i];
    }
    return binds;
}

static const RulesOps VALUE_OPS = {prepare, controls, value, residual};

static const RulesOps TABLE_OPS = {prepare, look_up, value, residual, .tabulated = true};

static Rules *create(const RulesOps *ops, const Model *model, double step, Space *space) {
    Rules *rules = space ? rules_allocate(ops, model, step) : NULL;
    if (!rules) {
        space_destroy(space);
        return NULL;
    }
    rules->space = space;
    rules->valued = model->players;
    rules->coefficients = pool_doubles(&rules->pool, (size_t)model->players * space->coefficients);
    if (ops->tabulated)
        rules->control = pool_doubles(&rules->pool, (size_t)model->controls * space->nodes);
    return rules_checked(rules);
}

Rules *rules_value(const Model *model, double step, Space *space) {
    return create(&VALUE_OPS, model, step, space);
}

Rules *rules_table(const Model *model, double step, Space *lattice) {
    return create(&TABLE_OPS, model, step, lattice);
}
