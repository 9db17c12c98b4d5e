#include "rules/residual.h"

#include <math.h>

#include "bellman/static_game.h"

enum { OFF_GRID_BATCHES = 8 };

static void measure(Policy *policy, Batch *at, Residuals *out) {
    Lanes residual[MAX_DIMS];
    out->binds |= policy->rules->ops->residual(policy, at, residual);
    for (int i = 0; i < policy->rules->valued; i++) {
        for (int j = 0; j < LANES; j++) {
            const double size = isnan(residual[i][j]) ? INFINITY : fabs(residual[i][j]);
            out->largest[i] = fmax(out->largest[i], size / at->model->payoff_scale[i]);
        }
        out->worst = fmax(out->worst, out->largest[i]);
    }
}

bool residuals_off_grid(const Model *model, const Rules *rules, const Box *box,
                        const Monitor *monitor, Residuals *out) {
    Pool pool = {0};
    Policy policy;
    Batch at;
    policy_init(&policy, rules, &pool);
    batch_init(&at, model, &pool);
    const bool allocated = !pool.failed;
    *out = (Residuals){0};
    for (int b = 0;
         allocated && b < (rules->space ? OFF_GRID_BATCHES : 1) && !monitor_cancelled(monitor);
         b++) {
        box_sample(box, b * LANES, at.x);
        for (int k = 0; b == 0 && k < box->dims; k++) /* where a bound is likeliest to bind */
            at.x[k][0] = box->lower[k] + 0.99 * box_width(box, k);
        for (int j = 0; j < LANES; j++)
            batch_regime(&at)[j] = policy.regime[j] = (rules->space ? b : j) % model->regimes;
        measure(&policy, &at, out);
    }
    pool_finish(&pool);
    return allocated;
}

static void refuse_controls(const Stage *stage, int lane, int control, Attempt *attempt) {
    const Model *model = stage->at.model;
    char point[256];
    double x[MAX_DIMS];
    model_describe_point(model, lane, stage->at.x, NULL, point, sizeof point);
    for (int k = 0; k < model->states; k++)
        x[k] = stage->at.x[k][lane];
    const int player = control >= 0 ? model->owner[control] : -1;
    attempt_end(attempt, OUTCOME_NO_MAXIMUM, "%s has no maximum%s%s that could be found at %s; %s",
                player >= 0 ? payoff_name(model, player).text : "a payoff",
                control >= 0 ? " in " : "", control >= 0 ? model->control_name[control] : "", point,
                advice_for_maximum(model, player, x, NULL).text);
}

void residuals_audit(const Rules *rules, Attempt *attempt) {
    Pool pool = {0};
    Stage stage;
    rules_stage(rules, &stage, &pool);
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
