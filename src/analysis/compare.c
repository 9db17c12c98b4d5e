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

static bool solve_concept(Comparison *comparison, const Game *game, ConceptId id,
                          const Request *request, const Monitor *monitor, Error *error) {
    Game *variant = game_clone(game);
    Plan plan;
    if (!variant)
        return fail_memory(error);
    /* A concept that needs no grid keeps the step that the grid's method implies. */
    game_set_all(variant, SETTING_CONCEPT, id);
    if (plan_make(variant, &plan, error) && plan_overrules(&plan)) {
        game_set_all(variant, SETTING_STEP, plan.step);
        game_set_all(variant, SETTING_METHOD, METHOD_AUTO);
    }
    comparison->solution[id] = solve_game(variant, request, monitor, error);
    free(variant);
    comparison->listed[comparison->count++] = comparison->solution[id];
    return comparison->solution[id] != NULL;
}

Comparison *comparison_create(const Game *game, const Request *request, const Monitor *monitor,
                              Error *error) {
    Comparison *comparison = calloc(1, sizeof *comparison);
    bool sound = comparison || fail_memory(error);
    const Monitor silent = monitor_silent(monitor);
    int total = 0;
    for (int id = 0; id < CONCEPT_COUNT; id++)
        total += game_admits(game, &CONCEPTS[id]);
    for (int id = 0; sound && id < CONCEPT_COUNT; id++) {
        if (!game_admits(game, &CONCEPTS[id]))
            continue;
        monitor_report(
            monitor,
            (Progress){.activity = "comparing", .done = comparison->count, .total = total});
        sound = solve_concept(comparison, game, id, request, &silent, error);
    }
    if (sound) {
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
