#include "analysis/departure.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/anchor.h"
#include "analysis/baseline.h"
#include "analysis/commitment.h"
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
    flow_expect_deviation(&prospect.flow, result->departure.player, &pool);
    if (!attempt_starved(&result->attempt, pool.failed) && prospect.cut_short)
        attempt_end(&result->attempt, OUTCOME_ITERATION_CAP,
                    "sample paths would take too many steps to show what this deviation gains; "
                    "raise parameters.discount, or slow the game's fastest rate");
    if (!result->attempt.outcome)
        sample_changes(&prospect, result);
    pool_finish(&pool);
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
    ensemble_simulate(&result->path, asked, &sampling, &tracing->flow, &tracing->orbit, monitor,
                      &result->pool, &result->attempt);
}

static void depart(Baseline *baseline, const Monitor *monitor, DepartureResult *result) {
    Tracing *tracing = &baseline->undisturbed;
    const Departure departure = result->departure;
    Flow *flow = &tracing->flow;
    const Model *model = flow->at.model;
    for (int c = 0; c < model->controls; c++) {
        if (model->owner[c] != departure.player)
            continue;
        const double offset = departure.shift * model->control_scale[c];
        flow->factor[c] = departure.factor;
        lanes_load(1, &offset, 0, 1, &flow->offset[c]);
    }
    flow->policy.rules = baseline->rules; /* nobody corrects for it */
    flow_expect_deviation(flow, departure.player, &tracing->pool);
    if (attempt_starved(&result->attempt, tracing->pool.failed))
        return;
    const bool sampled = model_has_chance(model);
    for (int i = 0; !sampled && i < model->players; i++)
        result->change[i] = -tracing->orbit.welfare[i];
    orbit_trace(&tracing->orbit, flow, model->initial, true, monitor);
    for (int i = 0; !sampled && i < model->players; i++)
        result->change[i] += tracing->orbit.welfare[i];
}

/* The baseline takes the paths that follow from the leader's new one. */
static void announce(Baseline *baseline, const Monitor *monitor, DepartureResult *result) {
    Tracing *tracing = &baseline->undisturbed;
    const Model *model = result->solution->model;
    Study study;
    study_init(&study, baseline->rules, &tracing->orbit, 0, monitor, &tracing->pool);
    if (attempt_starved(&result->attempt, tracing->pool.failed))
        return;
    Rules *paths = commitment_revise(&study, result->departure.factor, result->departure.shift,
                                     result->change, &result->attempt);
    if (!paths)
        return;
    rules_destroy(baseline->committed);
    baseline->rules = baseline->committed = paths;
    flow_init(&tracing->flow, model, anchor_rules(paths, ANCHOR_EVERYONE, &tracing->pool),
              &tracing->pool);
    if (!attempt_starved(&result->attempt, tracing->pool.failed))
        orbit_trace(&tracing->orbit, &tracing->flow, model->initial, true, monitor);
}

static void check_path(const Tracing *tracing, Attempt *attempt) {
    const Flow *flow = &tracing->flow;
    const Model *model = flow->at.model;
    const OrbitFault fault = tracing->orbit.fault;
    if (response_lacked_values(flow->response))
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "a game this large keeps no values from which the followers could respond; "
                    "shorten parameters.end_time");
    else if (fault == ORBIT_UNDEFINED && flow->response)
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "the followers have no best response to this deviation; deviate less");
    else if (fault && !flow->policy.rules->space && !model->holds_stocks)
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "this deviation lets the state explode; deviate less");
    else if (fault)
        attempt_end(
            attempt, OUTCOME_LEFT_BOX,
            "this deviation leaves the box, where the rules are unknown; deviate less, or %s",
            model->remedies->deviation_left_box);
    else if (model->discount == 0 && !model_has_end(model) && !payoffs_vanish(flow))
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "after this deviation the payoffs never die away, so without discounting they "
                    "have no sum; set parameters.discount above 0");
}

static void follow(Baseline *baseline, const Monitor *monitor, DepartureResult *result) {
    const Solution *solution = result->solution;
    const Departure departure = result->departure;
    const bool departs = departure.factor != 1 || departure.shift != 0;
    if (departs && model_has_chance(solution->model))
        expect_changes(baseline, monitor, result);
    if (result->attempt.outcome)
        return;
    if (departs && commitment_applies(baseline->rules, departure.player))
        announce(baseline, monitor, result);
    else if (departs)
        depart(baseline, monitor, result);
    if (result->attempt.outcome || attempt_cancelled(&result->attempt, monitor))
        return;
    check_path(&baseline->undisturbed, &result->attempt);
    if (result->attempt.outcome)
        return;
    for (int i = 0; i < solution->model->players; i++)
        result->welfare[i] = solution->welfare[i] + result->change[i];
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
