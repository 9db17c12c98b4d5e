#include "analysis/compare.h"

#include <math.h>
#include <stdlib.h>

/* A difference in welfare below this share of its size is none. */
static const double NEGLIGIBLE = 1e-6;

static double negligible_gain(const Comparison *comparison, int player) {
    return NEGLIGIBLE * comparison->solution[CONCEPT_FEEDBACK]->size.value[player];
}

static double if_supported(double difference, double margin, double negligible) {
    return fabs(difference) > margin || margin <= negligible ? difference : NAN;
}

static void weigh_lead(Comparison *comparison) {
    const Solution *nash = comparison->solution[CONCEPT_FEEDBACK],
                   *led = comparison->solution[CONCEPT_STACKELBERG];
    comparison->lead = NAN;
    if (rating_of(nash).trust == TRUST_NONE || rating_of(led).trust == TRUST_NONE)
        return;
    const int leader = game_leader(&led->game);
    const double negligible = negligible_gain(comparison, leader);
    Point nash_margin, led_margin;
    solution_margins(nash, &nash_margin);
    solution_margins(led, &led_margin);
    const double margin = nash_margin.value[leader] + led_margin.value[leader];
    comparison->lead =
        if_supported(led->welfare[leader] - nash->welfare[leader], margin, negligible);
    comparison->lead_margin = fmax(margin, 1e-3 * negligible);
}

void comparison_conclude(Comparison *comparison) {
    const Solution *nash = comparison->solution[CONCEPT_FEEDBACK];
    const bool planned = comparison->solution[CONCEPT_COOPERATIVE];
    const Solution *plan = planned ? comparison->solution[CONCEPT_COOPERATIVE] : nash;
    const Game *game = &nash->game;
    comparison->worst = UNRATED;
    for (int n = 0; n < comparison->count; n++)
        comparison->worst = rating_worse(comparison->worst, rating_of(comparison->listed[n]));
    comparison->conclusive =
        planned && rating_of(nash).trust != TRUST_NONE && rating_of(plan).trust != TRUST_NONE;
    weigh_lead(comparison);
    Point nash_margin, plan_margin;
    solution_margins(nash, &nash_margin);
    solution_margins(plan, &plan_margin);
    comparison->loss_margin = comparison->tax_margin = 0;
    double loss = 0, negligible_loss = 0;
    for (int i = 0; i < game->players; i++) {
        const double gain = comparison->conclusive ? plan->welfare[i] - nash->welfare[i] : NAN;
        const double margin = nash_margin.value[i] + plan_margin.value[i];
        comparison->gain[i] = if_supported(gain, margin, negligible_gain(comparison, i));
        comparison->loss_margin += margin;
        loss += gain;
        negligible_loss += negligible_gain(comparison, i);
    }
    comparison->loss = if_supported(loss, comparison->loss_margin, negligible_loss);
    /* Marginal benefit, A - u, equals the tax. */
    for (int r = 0; r < game->controls; r++) {
        comparison->tax[r] =
            game->has_formulas || !comparison->conclusive || !model_is_plain(plan->model)
                ? NAN
                : game->setting[SETTING_BENEFIT][r] - plan->steady_control[r];
        comparison->tax_margin = fmax(comparison->tax_margin, plan_margin.control[r]);
    }
}

/* Sets the concept of a copy of the game, and returns whether some method takes it. */
static bool adopt_concept(Game *variant, ConceptId id) {
    Plan plan;
    Error ignored;
    game_set_all(variant, SETTING_CONCEPT, id);
    const bool planned = plan_make(variant, &plan, &ignored);
    /* A concept that needs no grid keeps the step that the grid's method implies. */
    if (planned && plan_overrules(&plan)) {
        game_set_all(variant, SETTING_STEP, plan.step);
        game_set_all(variant, SETTING_METHOD, METHOD_AUTO);
    }
    return planned;
}

static bool solve_concept(Comparison *comparison, const Game *game, ConceptId id,
                          const Request *request, const Monitor *monitor, Error *error) {
    Game *variant = game_clone(game);
    if (!variant)
        return fail_memory(error);
    const bool optional = CONCEPTS[id].has_planner
                              ? !game_setting_uniform(game, SETTING_DISCOUNT)
                              : id != CONCEPT_FEEDBACK && &CONCEPTS[id] != game_concept(game);
    if (!adopt_concept(variant, id) && optional) {
        free(variant);
        return true;
    }
    comparison->solution[id] = solve_game(variant, request, monitor, error);
    free(variant);
    if (!comparison->solution[id] && optional && error->kind == ERROR_INPUT)
        return true;
    comparison->required[comparison->count] =
        &CONCEPTS[id] == game_concept(game) ||
        !(CONCEPTS[id].has_leader || (CONCEPTS[id].commits && game->has_formulas));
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
        total += game_compares(game, &CONCEPTS[id]);
    for (int id = 0; sound && id < CONCEPT_COUNT; id++) {
        if (!game_compares(game, &CONCEPTS[id]))
            continue;
        monitor_report(
            monitor,
            (Progress){.activity = "comparing", .done = comparison->count, .total = total});
        sound = solve_concept(comparison, game, id, request, &silent, error);
    }
    if (sound) {
        comparison_conclude(comparison);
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
    return comparison->gain[player] < -negligible_gain(comparison, player);
}
