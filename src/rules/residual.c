#include "rules/residual.h"

#include <math.h>

#include "base/text.h"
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
    char point[256], whose[NAME_SIZE + 32] = "a payoff";
    model_describe_point(model, lane, stage->at.x, NULL, point, sizeof point);
    int members = 0, party = 0;
    for (int i = 0; control >= 0 && i < model->parties; i++)
        if (model->decider[i] == model->owner[control]) {
            members++;
            party = i;
        }
    if (members == 1)
        text_format(whose, sizeof whose, "the payoff of %s", model->party_name[party]);
    attempt_end(attempt, OUTCOME_NO_MAXIMUM,
                "%s has no maximum%s%s that could be found at %s; make it concave in the player's "
                "own controls, or tighten their min and max",
                whose, control >= 0 ? " in " : "", control >= 0 ? model->control_name[control] : "",
                point);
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
