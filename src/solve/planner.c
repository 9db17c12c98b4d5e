#include "solve/planner.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/complete.h"
#include "method/open_loop/open_loop.h"
#include "model/create.h"

static const char *objection(const Method *method, const Model *model, const Plan *plan) {
    return method->objection ? method->objection(model, plan) : NULL;
}

static bool needs_general_open_loop(const Model *model, const Plan *plan) {
    return plan->concept->commits && open_loop_is_general(model, plan->concept->has_leader);
}

static bool can_solve(const Method *method, const Model *model, const Plan *plan) {
    return method->serves(plan->concept) &&
           method->general_open_loop == needs_general_open_loop(model, plan) &&
           !objection(method, model, plan);
}

/* The first after `after`, if that is given. NULL if none will take the game. */
static const Method *choose_method(const Model *model, const Plan *plan, const Method *after) {
    const Method *method = NULL;
    for (int i = 0; (method = method_at(i)); i++) {
        if (!after && can_solve(method, model, plan) &&
            !(method->declines && method->declines(model, plan)))
            return method;
        after = method == after ? NULL : after;
    }
    return NULL;
}

/* Why no method took the game, in the words of the first one on a grid. */
static const char *objection_of_grids(const Model *model, const Plan *plan) {
    const Method *method = NULL;
    for (int i = 0; (method = method_at(i)); i++)
        if (method_has_grid(method) && objection(method, model, plan))
            return objection(method, model, plan);
    return "does not serve this concept; use feedback or cooperative";
}

/* Sets every fineness, whichever the method reads. */
static void set_fineness(Plan *plan, int value) {
    plan->level = plan->cells = value;
    for (int k = 0; k < MAX_DIMS; k++) {
        plan->degree[k] = value;
        plan->control_degree[k] = min_int(plan->control_degree[k], value);
    }
}

/* The finest grid up to `start` that fits, or 0. */
static int finest_that_fits(const Model *model, Plan trial, int start) {
    for (int value = start; value >= trial.method->fineness->least; value--) {
        set_fineness(&trial, value);
        if (plan_fits(model, &trial))
            return value;
    }
    return 0;
}

static void suggest_smaller(const Model *model, const Plan *plan, char *out, size_t size) {
    enum { MODEST_LEVEL = 3 };
    const Setting *level = &SETTINGS[SETTING_LEVEL], *own = plan->method->fineness;
    const int finest = own == level ? 0 : finest_that_fits(model, *plan, (int)own->most);
    out[0] = '\0';
    if (finest)
        text_format(out, size, "%s%s %d", own->key,
                    plan->method->sweeps ? " and control_degree" : "", finest);
    Plan trial = *plan;
    for (int i = 0; (trial.method = method_at(i)); i++) {
        const int fitting =
            trial.method->fineness == level
                ? finest_that_fits(model, trial, own == level ? plan->level : MODEST_LEVEL)
                : 0;
        if (fitting)
            text_append(out, size, "%smethod %s at level %d", *out ? ", or " : "",
                        trial.method->name, fitting);
    }
    const Method *first = choose_method(model, plan, NULL);
    if (plan->asked.method && first && !method_has_grid(first))
        text_append(out, size, "%smethod %s", *out ? ", or " : "", first->name);
    if (!*out)
        text_format(out, size, "a game with fewer %s", model->holds_stocks ? "regions" : "states");
}

static bool take_method(const Method *method, const Model *model, Plan *plan, Error *error) {
    plan->method = method;
    if (!method_has_grid(method))
        return true;
    method->first_grid(model, plan);
    if (plan_fits(model, plan))
        return true;
    char smaller[160];
    suggest_smaller(model, plan, smaller, sizeof smaller);
    return FAIL_INPUT(error, "%s nodes need %s of memory, but %s is available; %s would fit",
                      number_fit(plan->nodes, 9).text, number_bytes(plan->bytes).text,
                      number_bytes(memory_budget()).text, smaller);
}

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
                  .digits = game_setting(game, SETTING_DIGITS)},
        .concept = game_concept(game),
        .step = given_or(game_step(game), asked ? asked->default_step : 0),
        .tolerance = game_setting(game, SETTING_TOLERANCE),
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
        why_not = objection(method, model, plan);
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
                   ? take_method(chosen, &outline, plan, error)
                   : FAIL_INPUT(
                         error,
                         "this game is not linear-quadratic, so it is solved on a grid, which %s",
                         objection_of_grids(&outline, plan));
    }
    const char *why_not = objection(asked, &outline, plan);
    return why_not ? FAIL_INPUT(error, "method %s %s", asked->name, why_not)
                   : take_method(asked, &outline, plan, error);
}

bool plan_may_fall_back(const Plan *plan) {
    return plan->method->may_not_hold && plan->concept->looks_ahead &&
           plan->method != plan->asked.method;
}

bool plan_fall_back(const Model *model, Plan *plan, Error *error) {
    const Method *next = choose_method(model, plan, plan->method);
    return next ? take_method(next, model, plan, error)
                : FAIL_INPUT(error,
                             "the exact rules do not hold within the controls' bounds, so this "
                             "game is solved on a grid, which %s",
                             objection_of_grids(model, plan));
}

bool plan_for_kinks(const Model *model, Plan *plan) {
    Error ignored;
    if (plan->asked.method || !method_has_grid(plan->method) || plan->method->follows_kinks ||
        !plan_is_automatic(model, plan))
        return false;
    for (int i = 0; method_at(i); i++)
        if (method_at(i)->follows_kinks && can_solve(method_at(i), model, plan))
            return take_method(method_at(i), model, plan, &ignored);
    return false;
}
