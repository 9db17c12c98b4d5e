#include "analysis/compare.h"

#include <math.h>
#include <stdlib.h>

static void summarise(Comparison *comparison) {
    const Solution *nash = comparison->solution[CONCEPT_FEEDBACK];
    const Solution *plan = comparison->solution[CONCEPT_COOPERATIVE];
    const Game *game = &nash->game;
    const bool reliable = solution_digits(nash) > 0 && solution_digits(plan) > 0;
    for (int i = 0; i < game->players; i++) {
        comparison->gain[i] = reliable ? plan->welfare[i] - nash->welfare[i] : NAN;
        comparison->loss += comparison->gain[i];
    }
    /* Marginal benefit, A - u, equals the tax. */
    for (int r = 0; r < game->controls; r++)
        comparison->tax[r] = game->has_formulas || !reliable
                                 ? NAN
                                 : game->setting[SETTING_BENEFIT][r] - plan->steady_control[r];
}

Comparison *comparison_create(const Game *game, const Request *request, const Monitor *monitor,
                              Error *error) {
    Comparison *comparison = calloc(1, sizeof *comparison);
    Game *variant = game_clone(game);
    bool sound = (comparison && variant) || fail_memory(error);
    const int concepts = game->has_formulas ? CONCEPT_OPEN_LOOP : CONCEPT_COUNT;
    const Monitor silent = monitor_silent(monitor);
    for (int concept = 0; sound && concept < concepts; concept ++) {
        monitor_report(monitor,
                       (Progress){.activity = "comparing", .done = concept, .total = concepts});
        game_set_all(variant, SETTING_CONCEPT, concept);
        /* These two need no grid. They keep the step that the grid's method implies. */
        if (concept == CONCEPT_OPEN_LOOP && game_method(game) > METHOD_EXACT) {
            game_set_all(variant, SETTING_STEP, comparison->solution[CONCEPT_FEEDBACK]->plan.step);
            game_set_all(variant, SETTING_METHOD, METHOD_AUTO);
        }
        comparison->solution[concept] = solve_game(variant, request, &silent, error);
        sound = comparison->solution[concept] != NULL;
    }
    free(variant);
    if (sound) {
        comparison->concepts = concepts;
        summarise(comparison);
        return comparison;
    }
    comparison_destroy(comparison);
    return NULL;
}

void comparison_destroy(Comparison *comparison) {
    for (int concept = 0; comparison && concept < CONCEPT_COUNT; concept ++)
        solution_release(comparison->solution[concept]);
    free(comparison);
}

bool comparison_loses(const Comparison *comparison, int player) {
    const Model *model = comparison->solution[CONCEPT_FEEDBACK]->model;
    return comparison->gain[player] < -1e-6 * model->payoff_scale[player] / model->discount;
}
