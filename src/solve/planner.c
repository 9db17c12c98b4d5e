#include "solve/planner.h"

#include <string.h>

#include "game/complete.h"
#include "method/choice.h"
#include "model/create.h"

/* A sum of payoffs with unequal discounts is not discounted at any one rate, so a plan for it would
 * be given up later. */
static bool check_patience(const Game *game, const Model *model, Error *error) {
    const double *discount = game->setting[SETTING_DISCOUNT];
    for (int i = 0; i < game->players; i++) {
        if (discount[i] != model->discounts[model->decider[i]])
            return FAIL_INPUT(
                error,
                "a %s cannot act for players of unequal patience: the weights would drift to the "
                "more patient, so no plan would be kept; give them one discount",
                game->coalition ? "coalition" : "planner");
        if (discount[i] > 0 && model->discount == 0 && !model_has_end(model))
            return FAIL_INPUT(error, "only some players discount; give each a discount above 0, or "
                                     "set parameters.end_time");
    }
    return true;
}

static bool check_step(const Model *model, const Plan *plan, Error *error) {
    double discount = 0;
    for (int i = 0; i < model->players; i++)
        discount = fmax(discount, model->discounts[i]);
    if (model->discount == 0 && model->holds_stocks && !model_has_end(model))
        return FAIL_INPUT(error, "an endless pollution game needs a discount; set it above 0, or "
                                 "set parameters.end_time");
    const Method *asked = plan->asked.method;
    if (plan->step == 0 && asked && asked->needs_step)
        return FAIL_INPUT(error,
                          "solver.step is 0, but %s needs a positive step; give 0.001, or use "
                          "method newton",
                          asked->name);
    if (plan->step * discount >= 1)
        return FAIL_INPUT(error,
                          "solver.step times parameters.discount is %s, so the future counts for "
                          "nothing; make the step less than %s%s",
                          number_fit(plan->step * discount, 6).text,
                          number_fit(1 / discount, 6).text,
                          plan->step == 1 ? ", or write discount_factor if you mean that" : "");
    return true;
}

static bool check_periods(const Game *game, const Plan *plan, Error *error) {
    const char *key = game_period_key(game);
    return !key || plan->step == 1 ||
           FAIL_INPUT(error,
                      "%s counts time in periods, but solver.step is %s; make the step 1 or auto, "
                      "or write %s instead",
                      key, number_fit(plan->step, 9).text,
                      strcmp(key, "next") == 0 ? "rate" : "discount");
}

static void read_settings(const Game *game, Plan *plan) {
    const Method *asked = method_by_id(game_method(game));
    *plan = (Plan){
        .asked = {asked, .level = game_setting(game, SETTING_LEVEL),
                  .blocks = game_setting(game, SETTING_BLOCKS),
                  .cells = game_setting(game, SETTING_CELLS),
                  .digits = game_setting(game, SETTING_DIGITS),
                  .tolerance = game_setting(game, SETTING_TOLERANCE)},
        .concept = game_concept(game),
        .step = given_or(game_step(game), asked ? asked->default_step : 0),
        .tolerance = given_or(game_setting(game, SETTING_TOLERANCE), USUAL_TOLERANCE),
        .stop = (StopRule)(int)game_setting(game, SETTING_STOP),
        .max_iterations = (long)given_or(game_setting(game, SETTING_MAX_ITERATIONS), 0),
    };
    memcpy(plan->asked.degree, game->setting[SETTING_DEGREE], sizeof plan->asked.degree);
    memcpy(plan->asked.control_degree, game->setting[SETTING_CONTROL_DEGREE],
           sizeof plan->asked.control_degree);
}

bool plan_overrules(const Plan *plan) {
    return plan->asked.method && !plan->asked.method->serves(plan->concept);
}

/* A method that was asked for is taken by its name, from those that can take the game. */
static bool plan_general_open_loop(const Model *model, Plan *plan, Error *error) {
    const Method *asked = plan_overrules(plan) ? NULL : plan->asked.method, *method = NULL;
    const char *why_not = NULL;
    for (int i = 0; (method = method_at(i)); i++) {
        if (!method->general_open_loop)
            continue;
        why_not = method_objection(method, model, plan);
        if (why_not || (asked && strcmp(asked->name, method->name) != 0))
            continue;
        plan->method = method;
        plan->asked.method = asked ? method : plan->asked.method;
        return true;
    }
    return why_not || !asked ? FAIL_INPUT(error, "concept %s %s", plan->concept->name, why_not)
                             : FAIL_INPUT(error,
                                          "under concept %s, method %s needs a linear-quadratic "
                                          "game without an end; use method auto",
                                          plan->concept->name, asked->name);
}

bool plan_make(const Game *game, Plan *plan, Error *error) {
    Model outline;
    read_settings(game, plan);
    const Method *asked = plan->asked.method;
    plan->method = asked ? asked : method_at(0); /* so that even a refused plan can be shown */
    if (!game_check_complete(game, error) || !check_periods(game, plan, error))
        return false;
    model_outline(game, game_merges_players(game), &outline);
    if (!check_patience(game, &outline, error) || !check_step(&outline, plan, error))
        return false;
    if (!game_admits(game, plan->concept))
        return FAIL_INPUT(error,
                          "concept %s does not apply to a model of formulas; use feedback or "
                          "cooperative",
                          plan->concept->name);
    if (needs_general_open_loop(&outline, plan))
        return plan_general_open_loop(&outline, plan, error);
    if (!asked || plan_overrules(plan)) {
        const Method *chosen = choose_method(&outline, plan, NULL);
        if (!chosen && plan->concept->commits && model_has_chance(&outline))
            return FAIL_INPUT(
                error,
                "concept %s cannot take noise, shocks or regimes; use feedback, or remove them",
                plan->concept->name);
        return chosen
                   ? plan_take_method(chosen, &outline, plan, error)
                   : FAIL_INPUT(
                         error,
                         "this game is not linear-quadratic, so it is solved on a grid, which %s",
                         objection_of_grids(&outline, plan));
    }
    const char *why_not = method_objection(asked, &outline, plan);
    return why_not ? FAIL_INPUT(error, "method %s %s", asked->name, why_not)
                   : plan_take_method(asked, &outline, plan, error);
}
