#include "rules/residual.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "base/text.h"
#include "bellman/static_game.h"

enum { OFF_GRID_BATCHES = 8, PATH_BATCHES = 2 };

static void note(const Model *model, int player, const double *residual, Residuals *out) {
    for (int j = 0; j < LANES; j++) {
        const double size = isnan(residual[j]) ? INFINITY : fabs(residual[j]);
        out->largest[player] = fmax(out->largest[player], size / model->payoff_scale[player]);
    }
    out->worst = fmax(out->worst, out->largest[player]);
}

static void measure_values(Policy *policy, const Lanes *x, Residuals *out) {
    const Rules *rules = policy->rules;
    const Space *space = rules->space;
    Stage *stage = &policy->stage;
    policy->warm = 0;
    policy_controls(policy, LANES, NULL, x, policy->stage.spare);
    for (int c = 0; c < rules->model->controls; c++)
        for (int j = 0; j < LANES; j++)
            out->binds |= stage->at.u[c][j] <= stage->at.lower[c][j] ||
                          stage->at.u[c][j] >= stage->at.upper[c][j];
    for (int i = 0; i < rules->model->players; i++) {
        Lanes here, residual;
        if (rules->step > 0)
            space->ops->evaluate(space, rules->coefficients + (size_t)i * space->coefficients,
                                 LANES, x, here, NULL, stage->scratch);
        stage_residual(stage, i, rules->step > 0 ? here : stage->value[i], residual);
        for (int j = 0; j < LANES; j++)
            residual[j] =
                j == stage->unsolved ? NAN : residual[j] - rules->model->discount * rules->level[i];
        note(rules->model, i, residual, out);
    }
}

/* For V = z' P z and g = (rate, 0), (delta V(z + h g) - V(z)) / h = delta g' P (2 z + h g) - rho V.
 * That is the operator of continuous time on a secant slope, and loses no digits to a small h. */
static void measure_quadratics(Policy *policy, Batch *at, Lanes *work, Residuals *out) {
    const Rules *rules = policy->rules;
    const Model *model = at->model;
    const size_t n = (size_t)model->states, m = n + 1;
    policy_controls(policy, LANES, NULL, at->x, at->u);
    batch_evaluate(at);
    Lanes *ahead = work, *product = work + m;
    kernels()->combine(n * LANES, 2, at->x[0], rules->step, at->rate[0], ahead[0]);
    for (int j = 0; j < LANES; j++)
        ahead[n][j] = 2;
    for (int i = 0; i < model->players; i++) {
        Lanes here, residual;
        policy_value(policy, i, LANES, at->x, here);
        kernels()->matmul(n, LANES, m, rules->quadratic + (size_t)i * m * m, ahead[0], product[0]);
        kernels()->combine(n * LANES, bellman_delta(model, rules->step), product[0], 0, product[0],
                           product[0]);
        bellman_apply(model, 0, &(Jet){LANES, here, NULL, lanes_rows(product)},
                      lanes_rows(at->rate), 1, at->payoff[i], residual);
        note(model, i, residual, out);
    }
}

bool residuals_off_grid(const Model *model, const Rules *rules, const Box *box,
                        const Monitor *monitor, Residuals *out) {
    Pool pool = {0};
    Policy policy;
    Batch at;
    policy_init(&policy, rules, &pool);
    batch_init(&at, model, &pool);
    Lanes *work = pool_lanes(&pool, 2 * (size_t)model->states + 2);
    const bool allocated = !pool.failed, affine = rules->kind == RULES_AFFINE;
    *out = (Residuals){0};
    for (int b = 0; allocated && b < (affine ? 1 : OFF_GRID_BATCHES) && !monitor_cancelled(monitor);
         b++) {
        box_sample(box, b * LANES, at.x);
        for (int k = 0; b == 0 && k < box->dims; k++) /* where a bound is likeliest to bind */
            at.x[k][0] = box->lower[k] + 0.99 * box_width(box, k);
        if (affine)
            measure_quadratics(&policy, &at, work, out);
        else
            measure_values(&policy, at.x, out);
    }
    pool_finish(&pool);
    return allocated;
}

bool residuals_along(const Rules *rules, const double *states, int count, const Monitor *monitor,
                     Residuals *out) {
    const int n = rules->model->states, picks = PATH_BATCHES * LANES;
    Pool pool = {0};
    Policy policy;
    policy_init(&policy, rules, &pool);
    Lanes *x = pool_lanes(&pool, (size_t)n);
    const bool allocated = !pool.failed;
    *out = (Residuals){0};
    for (int b = 0; allocated && b < PATH_BATCHES && !monitor_cancelled(monitor); b++) {
        for (int j = 0; j < LANES; j++)
            for (int k = 0; k < n; k++)
                x[k][j] = states[(b * LANES + j) * (count - 1) / (picks - 1) * n + k];
        measure_values(&policy, x, out);
    }
    pool_finish(&pool);
    return allocated;
}

double rules_distance(const Rules *a, const Rules *b) {
    const Model *model = a->model;
    Pool pool = {0};
    Policy first, second;
    policy_init(&first, a, &pool);
    policy_init(&second, b, &pool);
    Lanes x[MAX_DIMS], u[MAX_DIMS], other[MAX_DIMS];
    double distance = 0;
    if (!pool.failed) {
        box_sample(&a->space->box, 0, x);
        policy_controls(&first, LANES, NULL, x, u);
        policy_controls(&second, LANES, NULL, x, other);
        for (int c = 0; c < model->controls; c++)
            for (int j = 0; j < LANES; j++)
                distance = fmax(distance, fabs(u[c][j] - other[c][j]) / model->control_scale[c]);
    }
    pool_finish(&pool);
    return distance;
}

static void refuse_controls(const Stage *stage, int lane, int control, Attempt *attempt) {
    const Model *model = stage->at.model;
    const Game *game = model->game;
    char point[256], whose[NAME_SIZE + 32] = "a payoff";
    model_describe_point(model, lane, stage->at.x, NULL, point, sizeof point);
    if (control >= 0 && model->players == game->players)
        text_format(whose, sizeof whose, "the payoff of %s",
                    game->player_name[model->owner[control]]);
    attempt_end(attempt, OUTCOME_NO_MAXIMUM,
                "%s has no maximum%s%s that could be found at %s; make it concave in the player's "
                "own controls, or tighten their min and max",
                whose, control >= 0 ? " in " : "",
                control >= 0 ? game_control_name(game, control) : "", point);
}

void residuals_audit(const Rules *rules, Attempt *attempt) {
    Pool pool = {0};
    Stage stage;
    stage_init(&stage, rules->model, rules->space, rules->step, &pool);
    stage.coefficients = rules->coefficients;
    if (!attempt_starved(attempt, pool.failed)) {
        box_sample(&rules->space->box, 0, stage.at.x);
        stage_guess(&stage);
        stage_solve(&stage, 0);
        int control = -1;
        const int lane = stage.unsolved >= 0 ? stage.unsolved : static_game_audit(&stage, &control);
        if (lane >= 0)
            refuse_controls(&stage, lane, control, attempt);
    }
    pool_finish(&pool);
}
