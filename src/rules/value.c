/* Rules that come with each player's value function: those that solve the stage game under it, and
 * those that were tabulated beside it. */
#include <math.h>
#include <string.h>

#include "approx/lattice.h"
#include "rules/history.h"

void rules_stage(const Rules *rules, Stage *stage, Pool *pool) {
    stage_init(stage, rules->model, rules->space, rules->step, pool);
    stage->coefficients = rules->coefficients;
    stage->outcomes = rules->outcomes;
}

static void prepare(Policy *policy, Pool *pool) {
    const Rules *rules = policy->rules;
    rules_stage(rules, &policy->stage, pool);
    policy->moment = pool_doubles(pool, rules->moments ? history_width(rules) : 0);
    policy->moment_time = NAN;
}

/* Gives the stage the states, and the values of `later` after the time in a lane. */
static void enter_stage(Policy *policy, int count, const Lanes *x, int lane, double later) {
    Batch *at = &policy->stage.at;
    at->count = count;
    memcpy(at->x, x, (size_t)at->model->states * sizeof(Lanes));
    if (model_is_plain(at->model))
        return;
    memcpy(batch_time(at), policy->time, sizeof(Lanes));
    memcpy(batch_regime(at), policy->regime, sizeof(Lanes));
    if (policy->rules->moments)
        policy->stage.coefficients = history_at(policy, policy->time[lane] + later);
}

/* A stage has one time. Returns the lane after those from `first` on that share theirs. */
static int end_of_moment(const Policy *policy, int first, int count) {
    int end = first + 1;
    while (end < count && (!policy->rules->moments || policy->time[end] == policy->time[first]))
        end++;
    return end;
}

/* What is consumed is nearly in proportion to the stock, so the last controls scale with it. */
static void carry_controls(Stage *stage, int count, const Lanes *x) {
    Batch *at = &stage->at;
    const Model *model = at->model;
    const Box *box = &stage->space->box;
    bool carried[MAX_DIMS] = {0};
    for (int e = 0; e < model->influences; e++) {
        const int c = model->influence[e].control, k = model->influence[e].state;
        if (!model->essential[c] || !box->logarithmic[k] || carried[c])
            continue;
        carried[c] = true;
        for (int j = 0; j < count; j++) {
            const double ratio = box_distance(box, k, x[k][j]) / box_distance(box, k, at->x[k][j]);
            if (ratio > 0 && ratio < INFINITY)
                at->u[c][j] = model->idle[c] + ratio * (at->u[c][j] - model->idle[c]);
        }
    }
}

static void controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    Stage *stage = &policy->stage;
    (void)time;
    for (int first = 0, end = 0; first < count; first = end) {
        end = end_of_moment(policy, first, count);
        if (policy->warm >= count)
            carry_controls(stage, count, x);
        enter_stage(policy, count, x, first, stage->step);
        if (policy->warm < count)
            stage_guess(stage);
        stage->only_controls = true;
        stage_solve(stage, 1e-13);
        stage->only_controls = false;
        policy->warm = stage->unsolved < 0 ? count : 0;
        for (int c = 0; c < stage->at.model->controls; c++)
            memcpy(u[c] + first, stage->at.u[c] + first, (size_t)(LANES - first) * sizeof(double));
        if (stage->unsolved >= first && stage->unsolved < end)
            u[0][stage->unsolved] = NAN;
    }
}

static void value_less_level(Policy *policy, int player, int count, const Lanes *x, double *out) {
    const Space *space = policy->rules->space;
    if (model_is_plain(policy->rules->model)) {
        space->ops->evaluate(space,
                             policy->rules->coefficients + (size_t)player * space->coefficients,
                             count, x, out, NULL, policy->stage.scratch);
        return;
    }
    for (int first = 0, end = 0; first < count; first = end) {
        Lanes found, slope[MAX_DIMS];
        end = end_of_moment(policy, first, count);
        enter_stage(policy, count, x, first, 0);
        stage_evaluate_own(&policy->stage, player, x, found, slope);
        memcpy(out + first, found + first, (size_t)(end - first) * sizeof(double));
    }
}

static void value(Policy *policy, int player, int count, const Lanes *x, double *out) {
    value_less_level(policy, player, count, x, out);
    for (int j = 0; j < count; j++)
        out[j] += policy->rules->level[player];
}

static void look_up(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    const Rules *rules = policy->rules;
    const Model *model = rules->model;
    const size_t nodes = rules->space->nodes, sheets = (size_t)model->regimes;
    (void)time;
    for (int j = 0; j < count; j++) {
        const double *table =
            !rules->moments
                ? rules->control
                : history_at(policy, fmin(policy->time[j], model->end_time - rules->step)) +
                      rules->valued * sheets * nodes;
        Stencil stencil;
        double point[MAX_LATTICE_DIMS];
        for (int k = 0; k < model->states; k++)
            point[k] = lattice_straighten(rules->space, k, x[k][j]);
        lattice_stencil(rules->space, point, false, &stencil);
        for (int c = 0; c < model->controls; c++)
            u[c][j] = stencil_sum(&stencil, stencil.weight,
                                  table + (c * sheets + (size_t)policy->regime[j]) * nodes);
    }
}

/* With an end, the values' change in time is part of the residual, and is known at time 0. */
static void add_opening_change(Policy *policy, int player, double *residual) {
    Stage *stage = &policy->stage;
    const double *values = stage->coefficients;
    Lanes change, slope[MAX_DIMS];
    stage->coefficients = policy->rules->opening_change;
    stage_evaluate_own(stage, player, stage->at.x, change, slope);
    stage->coefficients = values;
    for (int j = 0; j < LANES; j++)
        residual[j] += change[j];
}

static void evaluate_stage(Policy *policy, const Batch *at) {
    Stage *stage = &policy->stage;
    enter_stage(policy, LANES, at->x, 0, stage->step);
    memcpy(stage->at.u, at->u, (size_t)at->model->controls * sizeof(Lanes));
    batch_bounds(&stage->at);
    batch_evaluate(&stage->at);
    stage_look_ahead(stage);
}

static bool residual(Policy *policy, Batch *at, Lanes *out) {
    const Rules *rules = policy->rules;
    const Stage *stage = &policy->stage;
    bool binds = false;
    policy->warm = 0;
    memset(policy->time, 0, sizeof(Lanes));
    policy_controls(policy, LANES, NULL, at->x, at->u);
    if (rules->ops->tabulated || model_has_chance(rules->model))
        evaluate_stage(policy, at);
    for (int c = 0; c < rules->model->controls; c++)
        for (int j = 0; j < LANES; j++)
            binds |= stage->at.u[c][j] <= stage->at.lower[c][j] ||
                     stage->at.u[c][j] >= stage->at.upper[c][j];
    for (int i = 0; i < rules->model->players; i++) {
        Lanes here;
        if (rules->step > 0)
            value_less_level(policy, i, LANES, at->x, here);
        stage_residual(stage, i, rules->step > 0 ? here : stage->value[i], out[i]);
        if (rules->opening_change)
            add_opening_change(policy, i, out[i]);
        for (int j = 0; j < LANES; j++)
            out[i][j] = j == stage->unsolved
                            ? NAN
                            : out[i][j] - rules->model->discounts[i] * rules->level[i];
    }
    return binds;
}

static const RulesOps VALUE_OPS = {prepare, controls, value, residual};

static const RulesOps TABLE_OPS = {prepare, look_up, value, residual, .tabulated = true};

static Rules *create(const RulesOps *ops, const Model *model, double step, Space *space,
                     int quadrature) {
    Rules *rules = space ? rules_allocate(ops, model, step) : NULL;
    if (!rules) {
        space_destroy(space);
        return NULL;
    }
    rules->space = space;
    rules->valued = model->players;
    outcomes_gauss(&rules->outcomes, model->shock, model->shocks, quadrature, &rules->pool);
    rules->coefficients = pool_doubles(
        &rules->pool, (size_t)model->players * (size_t)model->regimes * space->coefficients);
    if (ops->tabulated)
        rules->control = pool_doubles(&rules->pool, (size_t)model->controls *
                                                        (size_t)model->regimes * space->nodes);
    return rules_checked(rules);
}

Rules *rules_value(const Model *model, double step, Space *space, int quadrature) {
    return create(&VALUE_OPS, model, step, space, quadrature);
}

/* Its controls are looked up, so its outcomes serve only to show a residual. */
Rules *rules_table(const Model *model, double step, Space *lattice) {
    return create(&TABLE_OPS, model, step, lattice, model->shocks > 2 ? 3 : 6);
}
