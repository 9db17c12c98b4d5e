#include "report/json.h"

#include <math.h>

#include "report/commitment.h"
#include "report/figures.h"

json_t *json_finite(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_appended(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *json_merged(json_t *object, json_t *more) {
    if (json_object_update_new(object, more) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static json_t *numbers(const double *values, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++)
        array = json_appended(array, json_finite(values[i]));
    return array;
}

static json_t *integers(const int *values, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++)
        array = json_appended(array, json_integer(values[i]));
    return array;
}

static json_t *names(const Game *game, Quantity quantity) {
    json_t *array = json_array();
    for (int i = 0; i < quantity_count(game, quantity); i++)
        array = json_appended(array, json_string(quantity_name(game, quantity, i)));
    return array;
}

static json_t *settings(const Solution *solution) {
    const Plan *plan = &solution->plan;
    const Game *game = &solution->game;
    const Setting *fineness = plan->method->fineness;
    const bool grid = method_has_grid(plan->method);
    json_t *object = json_pack(
        "{so so so so sf sf so}", "degree",
        fineness == &SETTINGS[SETTING_DEGREE] ? integers(plan->degree, game->states) : json_null(),
        "level", fineness == &SETTINGS[SETTING_LEVEL] ? json_integer(plan->level) : json_null(),
        "cells", fineness == &SETTINGS[SETTING_CELLS] ? json_integer(plan->cells) : json_null(),
        "stock_max", grid && plan->box.dims ? numbers(plan->box.upper, game->states) : json_null(),
        "step", plan->step, "tolerance", given_or(plan->asked.tolerance, plan->tolerance), "nodes",
        grid ? json_integer((json_int_t)plan->nodes) : json_null());
    if (plan->method->sweeps)
        return json_merged(
            object, json_pack("{so so ss si}", "control_degree",
                              integers(plan->control_degree, game->controls), "emission_max",
                              numbers(plan->control_max, game->controls), "stop",
                              setting_text(SETTING_STOP, plan->stop).text, "blocks", plan->blocks));
    return json_merged(object, json_pack("{sf sb}", "damping", solution->attempt.damping,
                                         "continuation", solution->attempt.continuation));
}

static json_t *regime_names(const Game *game) {
    json_t *array = json_array();
    for (int r = 0; r < game->formulas.regimes; r++)
        array = json_appended(array, json_string(game->formulas.regime_name[r]));
    return array;
}

static json_t *points(const Solution *solution) {
    const Game *game = &solution->game;
    const char *regime =
        game->formulas.regimes ? game->formulas.regime_name[solution->point_regime] : NULL;
    json_t *array = json_array();
    for (const Point *point = solution->points; point < solution->points + solution->point_count;
         point++)
        array = json_appended(array, json_pack("{so so so sf ss?}", "state",
                                               numbers(point->state, game->states), "control",
                                               numbers(point->control, game->controls), "value",
                                               numbers(point->value, game->players), "time",
                                               solution->point_time, "regime", regime));
    return array;
}

static json_t *rest_fields(const Solution *solution) {
    const Game *game = &solution->game;
    const Rests *rests = &solution->rests;
    json_t *steady = json_array(), *thresholds = json_array();
    for (const Rest *rest = rests->rest; rest < rests->rest + rests->count; rest++)
        steady = json_appended(
            steady, json_pack("{so so sb}", "state", numbers(rest->state, game->states), "control",
                              numbers(rest->control, game->controls), "stable", rest->stable));
    for (int i = 0; i < rests->thresholds; i++)
        thresholds = json_appended(thresholds, json_finite(rests->threshold[i].state));
    return json_pack("{so so}", "steady_states", steady, "thresholds", thresholds);
}

static json_t *distribution(const Solution *solution) {
    const LongRun *run = &solution->distribution;
    const int states = solution->game.states, controls = solution->game.controls;
    if (!solution_converged(solution) || !run->known)
        return json_null();
    return json_pack("{so so so so so so so}", "mean", numbers(run->mean, states), "sd",
                     numbers(run->sd, states), "mean_error", numbers(run->mean_error, states),
                     "control_mean", numbers(run->control_mean, controls), "control_sd",
                     numbers(run->control_sd, controls), "control_mean_error",
                     numbers(run->control_mean_error, controls), "share",
                     numbers(run->share, solution->game.formulas.regimes));
}

static json_t *end_and_chance_fields(const Solution *solution) {
    const Game *game = &solution->game;
    json_t *end = isnan(solution->end_state[0])
                      ? json_null()
                      : json_pack("{so so}", "state", numbers(solution->end_state, game->states),
                                  "control", numbers(solution->end_control, game->controls));
    return json_pack("{so so so so}", "end_time", json_finite(solution->model->end_time),
                     "end_state", end, "regimes", regime_names(game), "distribution",
                     distribution(solution));
}

static json_t *warnings(const Solution *solution) {
    json_t *array = json_array();
    for (int i = 0; i < solution->warnings; i++)
        array = json_appended(array, json_string(solution->warning[i]));
    return solution_converged(solution)
               ? array
               : json_appended(array, json_string(solution->attempt.message));
}

static json_t *rating_fields(Rating rating) {
    return json_pack("{ss so s{so so so}}", "trust", trust_name(rating.trust), "estimated_error",
                     json_finite(rating.error), "errors", "steady_state",
                     json_finite(rating.errors.steady_state), "control",
                     json_finite(rating.errors.control), "welfare",
                     json_finite(rating.errors.welfare));
}

/* A source that could not be measured is null. */
static json_t *errors_by_source(const Solution *solution) {
    json_t *object = json_object();
    for (int kind = 0; solution_converged(solution) && kind < SOURCE_COUNT; kind++)
        if (!isnan(solution->by_source.largest[kind]))
            object = json_merged(object, json_pack("{so}", source_name(kind),
                                                   json_finite(solution->by_source.largest[kind])));
    return object;
}

static json_t *discounts(const Solution *solution) {
    json_t *array = json_array();
    for (int i = 0; i < solution->game.players; i++)
        array = json_appended(array, json_finite(solution->model->discounts[i]));
    return array;
}

static json_t *planner_weights(const Solution *solution) {
    const Game *game = &solution->game;
    if (!game_concept(game)->has_planner || game_bargains(game))
        return json_null();
    json_t *array = json_array();
    for (int i = 0; i < game->players; i++)
        array = json_appended(array, json_finite(game_weight(game, i)));
    return array;
}

static json_t *leader_name(const Game *game) {
    return game_concept(game)->has_leader ? json_string(game->player_name[game_leader(game)])
                                          : json_null();
}

/* control = gain state + constant, where one such rule holds at all times. */
static json_t *affine_rule(const Solution *solution) {
    const Game *game = &solution->game;
    if (!solution_converged(solution) || !solution->attempt.rules->gain ||
        model_has_end(solution->model) || solution->model->regimes > 1)
        return json_null();
    json_t *gain = json_array(), *constant = json_array();
    for (int c = 0; c < game->controls; c++) {
        const double *row = solution->attempt.rules->gain + c * (game->states + 1);
        gain = json_appended(gain, numbers(row, game->states));
        constant = json_appended(constant, json_finite(row[game->states]));
    }
    return json_pack("{so so}", "gain", gain, "constant", constant);
}

json_t *json_solution(const Solution *solution, const Verification *verification) {
    const Game *game = &solution->game;
    const bool converged = solution_converged(solution);
    json_t *steady =
        solution->settles
            ? json_pack("{so so}", "state", numbers(solution->steady_state, game->states),
                        "control", numbers(solution->steady_control, game->controls))
            : json_null();
    json_t *object =
        json_pack("{si sb ss ss? ss ss ss sI sf}", "version", JSON_VERSION, "converged", converged,
                  "status", outcome_name(solution->attempt.outcome), "message",
                  converged ? NULL : solution->attempt.message, "title", game->title, "concept",
                  game_concept(game)->name, "method", solution->plan.method->name, "iterations",
                  (json_int_t)solution->attempt.iterations, "seconds", solution->seconds);
    object = json_merged(
        object, json_pack("{so so so so so}", "players", names(game, QUANTITY_WELFARE), "states",
                          names(game, QUANTITY_STATE), "controls", names(game, QUANTITY_CONTROL),
                          "residual", numbers(solution->residual, game->players),
                          "off_grid_residual", numbers(solution->off_grid, game->players)));
    object = json_merged(object, rating_fields(rating_of(solution)));
    object = json_merged(
        object, json_pack("{so ss? ss? so so}", "errors_by_source", errors_by_source(solution),
                          "accuracy", converged ? solution_accuracy(solution).text : NULL, "advice",
                          *solution->advice ? solution->advice : NULL, "discount",
                          discounts(solution), "settings", settings(solution)));
    object = json_merged(object, json_pack("{so so}", "weights", planner_weights(solution),
                                           "leader", leader_name(&solution->game)));
    object = json_merged(object, json_pack("{so so so so so}", "steady_state", steady, "welfare",
                                           numbers(solution->welfare, game->players), "rule",
                                           affine_rule(solution), "points", points(solution),
                                           "warnings", warnings(solution)));
    object = json_merged(object, rest_fields(solution));
    object = json_merged(object, json_commitment(solution));
    object = json_merged(object, end_and_chance_fields(solution));
    if (!verification)
        return object;
    object = json_merged(object, json_pack("{so so}", "simulated_welfare",
                                           numbers(verification->simulated.welfare, game->players),
                                           "simulated_welfare_error",
                                           numbers(verification->simulated.error, game->players)));
    return json_merged(
        object,
        json_pack("{so so so sb ss}", "deviation_gain", numbers(verification->gain, game->players),
                  "deviation_gain_error", numbers(verification->gain_error, game->players),
                  "degree_sensitivity", json_finite(verification->sensitivity), "verified",
                  verification->passed, "verdict", verification->verdict));
}

static json_t *cooperation(const Comparison *comparison, const Game *game) {
    json_t *losers = json_array();
    for (int i = 0; i < game->players; i++)
        if (comparison_loses(comparison, i))
            losers = json_appended(losers, json_string(game->player_name[i]));
    return json_pack("{so so so so}", "total_gain", json_finite(comparison->loss), "gain",
                     numbers(comparison->gain, game->players), "losers", losers, "tax",
                     game->has_formulas ? json_null() : numbers(comparison->tax, game->controls));
}

json_t *json_comparison(const Comparison *comparison) {
    json_t *object = json_object();
    for (int n = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        json_t *result = json_solution(solution, NULL);
        if (solution_concept(solution)->has_planner)
            result = json_merged(result, cooperation(comparison, &solution->game));
        object = json_merged(object, json_pack("{so}", solution_concept(solution)->name, result));
    }
    return object;
}

json_t *json_sweep_point(const Sweep *sweep, int index, const Solution *solution,
                         const char *message) {
    char key[KEY_SIZE];
    target_key(&sweep->game, sweep->range.target, key);
    json_t *result = solution ? json_solution(solution, NULL)
                              : json_pack("{si sb ss ss sn s[s]}", "version", JSON_VERSION,
                                          "converged", false, "status", sweep->status[index],
                                          "message", message, "steady_state", "warnings", message);
    if (!solution) {
        result = json_merged(result, rating_fields(UNRATED));
        result = json_merged(result, json_pack("{s[] s[] sn sn}", "steady_states", "thresholds",
                                               "end_state", "distribution"));
    }
    result =
        json_merged(result, json_pack("{sf ss}", "varied", sweep->value[index], "varied_key", key));
    if (!sweep_is_pair(sweep))
        return result;
    target_key(&sweep->game, sweep->range_2.target, key);
    return json_merged(
        result, json_pack("{sf ss}", "varied_2", sweep->value_2[index], "varied_key_2", key));
}

bool json_write(FILE *out, json_t *value) {
    /* Escaping all but ASCII keeps control characters of any kind away from a terminal. */
    const bool written = value && json_dumpf(value, out, JSON_INDENT(2) | JSON_ENSURE_ASCII) == 0;
    json_decref(value);
    fputc('\n', out);
    return written;
}
