#include "analysis/departure.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/baseline.h"
#include "analysis/prospect.h"
#include "simulate/ensemble.h"

enum { SAMPLED_BATCHES = 4 };

/* At the end of the orbit that the flow has just traced. */
static bool payoffs_vanish(const Flow *flow) {
    for (int i = 0; i < flow->at.model->players; i++)
        if (!(fabs(flow->at.payoff[i][0]) <= 1e-9 * flow->at.model->payoff_scale[i]))
            return false;
    return true;
}

static void tally_changes(Prospect *prospect, Departure departure, Tally *tally) {
    const Model *model = prospect->flow.at.model;
    Tilts tilts = {0};
    for (int c = 0; c < model->controls; c++) {
        if (model->owner[c] != departure.player)
            continue;
        tilts.tilt[tilts.count++] = (Tilt){c, TILT_RULE, .weight = departure.factor - 1};
        tilts.tilt[tilts.count++] = (Tilt){c, TILT_LEVEL, .weight = departure.shift};
    }
    for (int batch = 0; batch < SAMPLED_BATCHES; batch++) {
        Lanes before[MAX_DIMS], after[MAX_DIMS];
        prospect_sample(prospect, &(Tilts){0}, batch, 0, model->players, before);
        prospect_sample(prospect, &tilts, batch, 0, model->players, after);
        for (int i = 0; i < model->players; i++)
            tally_add(&tally[i], after[i], before[i]);
    }
}

/* The same paths in steps of two lengths show what the steps cost. */
static void sample_changes(Prospect *prospect, DepartureResult *result) {
    Tally coarse[MAX_DIMS] = {{0}}, refined[MAX_DIMS] = {{0}};
    const Tally *fine = coarse;
    tally_changes(prospect, result->departure, coarse);
    if (prospect_refine(prospect)) {
        tally_changes(prospect, result->departure, refined);
        fine = refined;
    }
    for (int i = 0; i < prospect->flow.at.model->players; i++) {
        result->change[i] = fine[i].mean;
        result->sampling_margin[i] =
            3 * tally_error(&fine[i]) + fabs(fine[i].mean - coarse[i].mean);
        if (!isfinite(result->change[i]))
            attempt_end(&result->attempt, OUTCOME_DIVERGED,
                        "after this deviation some sample paths go where the game is undefined; "
                        "deviate less");
    }
}

static void expect_changes(const Baseline *baseline, const Monitor *monitor,
                           DepartureResult *result) {
    Pool pool = {0};
    Prospect prospect;
    prospect_init(&prospect, result->solution->model, baseline->rules, &baseline->undisturbed.orbit,
                  monitor, &pool);
    if (!attempt_starved(&result->attempt, pool.failed) && prospect.cut_short)
        attempt_end(&result->attempt, OUTCOME_ITERATION_CAP,
                    "sample paths would take too many steps to show what this deviation gains; "
                    "raise parameters.discount, or slow the game's fastest rate");
    if (!result->attempt.outcome)
        sample_changes(&prospect, result);
    pool_finish(&pool);
}

/* A shallow copy of rules, with the departure built in for flows that others set up. */
typedef struct {
    Rules rules;
    RulesOps ops;
    const RulesOps *own;
    const Flow *departed;
} BentRules;

static void bent_controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u) {
    const BentRules *bent = (const BentRules *)policy->rules;
    bent->own->controls(policy, count, time, x, u);
    for (int c = 0; c < bent->rules.model->controls; c++)
        for (int j = 0; j < count; j++)
            u[c][j] = bent->departed->factor[c] * u[c][j] + bent->departed->offset[c][0];
}

/* Under chance it meets the luck of the solution's own sample paths. */
static void draw_path(Tracing *tracing, const Monitor *monitor, DepartureResult *result) {
    const Solution *solution = result->solution;
    if (!model_has_chance(solution->model)) {
        path_simulate(&result->path, solution->path_asked, &tracing->flow, &tracing->orbit, monitor,
                      &result->pool, &result->attempt);
        return;
    }
    const Sampling sampling = {(int)game_setting(&solution->game, SETTING_PATHS),
                               (uint64_t)game_setting(&solution->game, SETTING_SEED),
                               tempo_measure(&tracing->flow, &tracing->orbit)};
    PathSettings asked = solution->path_asked;
    asked.horizon = solution->path.count ? solution->path.horizon : asked.horizon;
    const Rules *rules = tracing->flow.policy.rules;
    BentRules bent = {*rules, *rules->ops, rules->ops, &tracing->flow};
    bent.ops.controls = bent_controls;
    bent.rules.ops = &bent.ops;
    Pool pool = {0};
    Flow flow;
    flow_init(&flow, solution->model, &bent.rules, &pool);
    flow.direct = tracing->flow.direct;
    if (!attempt_starved(&result->attempt, pool.failed))
        ensemble_simulate(&result->path, asked, &sampling, &flow, &tracing->orbit, monitor,
                          &result->pool, &result->attempt);
    pool_finish(&pool);
}

static void follow(Baseline *baseline, const Monitor *monitor, DepartureResult *result) {
    const Solution *solution = result->solution;
    const Departure departure = result->departure;
    const Model *model = solution->model;
    Flow *flow = &baseline->undisturbed.flow;
    Orbit *orbit = &baseline->undisturbed.orbit;
    const bool departs = departure.factor != 1 || departure.shift != 0,
               sampled = model_has_chance(model);
    for (int i = 0; !sampled && i < model->players; i++)
        result->change[i] = -orbit->welfare[i];
    if (sampled && departs)
        expect_changes(baseline, monitor, result);
    if (result->attempt.outcome)
        return;
    for (int c = 0; c < model->controls; c++) {
        if (model->owner[c] != departure.player)
            continue;
        const double offset = departure.shift * model->control_scale[c];
        flow->factor[c] = departure.factor;
        lanes_load(1, &offset, 0, 1, &flow->offset[c]);
    }
    if (departs)
        orbit_trace(orbit, flow, model->initial, true, monitor);
    if (attempt_cancelled(&result->attempt, monitor))
        return;
    if (orbit->fault && !flow->policy.rules->space && !model->holds_stocks) {
        attempt_end(&result->attempt, OUTCOME_DIVERGED,
                    "this deviation lets the state explode; deviate less");
        return;
    }
    if (orbit->fault) {
        attempt_end(
            &result->attempt, OUTCOME_LEFT_BOX,
            "this deviation leaves the box, where the rules are unknown; deviate less, or %s",
            model->remedies->deviation_left_box);
        return;
    }
    if (model->discount == 0 && !model_has_end(model) && !payoffs_vanish(flow)) {
        attempt_end(&result->attempt, OUTCOME_DIVERGED,
                    "after this deviation the payoffs never die away, so without discounting they "
                    "have no sum; set parameters.discount above 0");
        return;
    }
    for (int i = 0; i < model->players; i++) {
        result->change[i] += sampled ? 0 : orbit->welfare[i];
        result->welfare[i] = solution->welfare[i] + result->change[i];
    }
    draw_path(&baseline->undisturbed, monitor, result);
}

DepartureResult *departure_follow(Solution *solution, Departure departure, const Monitor *monitor,
                                  Error *error) {
    Baseline baseline;
    DepartureResult *result =
        baseline_init(&baseline, solution, monitor) ? calloc(1, sizeof *result) : NULL;
    if (result) {
        *result = (DepartureResult){solution_retain(solution), departure};
        follow(&baseline, monitor, result);
    }
    baseline_finish(&baseline);
    if (result && result->attempt.outcome != OUTCOME_NO_MEMORY)
        return result;
    departure_destroy(result);
    fail_memory(error);
    return NULL;
}

void departure_destroy(DepartureResult *result) {
    if (!result)
        return;
    solution_release(result->solution);
    pool_finish(&result->pool);
    free(result);
}
