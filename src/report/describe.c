/* Results in sentences. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "report/tables.h"

enum { MOST_NAMES = 6 };

static void append_span(char *out, size_t size, const char *label, NumberText low,
                        NumberText high) {
    text_append(out, size, "%s %s", label, low.text);
    if (strcmp(low.text, high.text) != 0)
        text_append(out, size, " to %s", high.text);
}

/* Three significant digits, or as few as are known. */
static NumberText in_brief(double value, double margin) {
    return margin > 1e-4 * fabs(value) ? number_known(value, fmax(margin, 1e-3 * fabs(value)))
                                       : number_fit(number_round(value, 3), 9);
}

static void append_list(char *out, size_t size, const char *label, const double *values, int count,
                        double margin) {
    double low = values[0], high = values[0];
    for (int i = 1; i < count; i++) {
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    text_append(out, size, ", ");
    append_span(out, size, label, in_brief(low, margin), in_brief(high, margin));
}

void describe_timing_range(const double discount[2], const double step[2], char *out, size_t size) {
    out[0] = '\0';
    append_span(out, size, "discount", number_fit(discount[0], 9), number_fit(discount[1], 9));
    if (step[1] > 0)
        append_span(out, size, ", step", number_fit(step[0], 9), number_fit(step[1], 9));
    else
        text_append(out, size, ", continuous time");
}

void describe_timing(const Solution *solution, char *out, size_t size) {
    const double step = solution->plan.step;
    double discount[2];
    game_setting_range(&solution->game, SETTING_DISCOUNT, discount);
    describe_timing_range(discount, (double[]){step, step}, out, size);
    if (model_has_end(solution->model))
        text_append(out, size, ", ends at %s", number_fit(solution->model->end_time, 9).text);
}

void describe_moment(const Model *model, double time, int regime, char *out, size_t size) {
    out[0] = '\0';
    if (model_has_end(model))
        text_append(out, size, "t = %s", number_fit(time, 7).text);
    if (model->regimes > 1)
        text_append(out, size, "%sregime %s", *out ? ", " : "", model->regime_name[regime]);
}

void describe_errors(const Game *game, Errors errors, char *out, size_t size) {
    const char *const names[] = {game_has_end(game) ? "end state" : "steady state", "controls",
                                 "welfare"};
    const double error[] = {errors.steady_state, errors.control, errors.welfare};
    const NumberText words[] = {error_in_words(error[0]), error_in_words(error[1]),
                                error_in_words(error[2])};
    out[0] = '\0';
    const char *joint = "";
    /* Neighbours with the same error share its words. */
    for (int i = 0; i < COUNT_OF(names); i++) {
        if (isnan(error[i]))
            continue;
        text_append(out, size, "%s%s", joint, names[i]);
        const bool last = i + 1 == COUNT_OF(names);
        const bool shares =
            !last && !isnan(error[i + 1]) && strcmp(words[i].text, words[i + 1].text) == 0;
        const bool all = i == 0 && shares && strcmp(words[0].text, words[2].text) == 0;
        joint = shares && !all ? " and " : ", ";
        if (!shares)
            text_append(out, size, " %s", words[i].text);
    }
}

int describe_warnings(const Solution *solution, char *out, size_t size) {
    int count = 0;
    out[0] = '\0';
    for (int i = 0; i < solution->warnings; i++)
        text_append(out, size, "%sWarning: %s.", count++ ? "\n" : "", solution->warning[i]);
    if (!strstr(out, solution->advice))
        text_append(out, size, "%sNext: %s.", count++ ? "\n" : "", solution->advice);
    return count;
}

static void describe_grid(const Solution *solution, char *out, size_t size) {
    const Plan *plan = &solution->plan;
    const Game *game = &solution->game;
    double degree[MAX_DIMS] = {0};
    for (int k = 0; k < game->states; k++)
        degree[k] = plan->degree[k];
    if (plan->method->fineness == &SETTINGS[SETTING_LEVEL])
        text_append(out, size, ", level %d", plan->level);
    else if (plan->method->fineness == &SETTINGS[SETTING_CELLS])
        text_append(out, size, ", %d cells%s", plan->cells, game->states > 1 ? " a side" : "");
    else
        append_list(out, size, "degree", degree, game->states, 0);
    text_append(out, size, ", %.0f nodes", plan->nodes);
    if (!game->has_formulas && plan->box.dims)
        append_list(out, size, "stock_max", plan->box.upper, game->states, 0);
    if (solution->attempt.damping > 0)
        text_append(out, size, ", damped (nu = %g)", solution->attempt.damping);
    else if (!plan->method->sweeps && !plan->method->follows_kinks)
        text_append(out, size, ", not damped");
}

static void append_weights(const Game *game, char *out, size_t size) {
    for (int i = 0; i < min_int(game->players, MOST_NAMES); i++)
        text_append(out, size, "%s%s", i ? " : " : "",
                    number_fit(number_round(game_weight(game, i), 3), 7).text);
    text_append(out, size, "%s", game->players > MOST_NAMES ? " : ..." : "");
}

static bool is_weighted(const Game *game) {
    return game_concept(game)->has_planner && !game_setting_uniform(game, SETTING_WEIGHTS);
}

static void append_cast(const Game *game, char *out, size_t size) {
    if (game_concept(game)->has_leader)
        text_append(out, size, " led by %s", game->player_name[game_leader(game)]);
    if (is_weighted(game)) {
        text_append(out, size, " with weights ");
        append_weights(game, out, size);
    }
}

void describe_method(const Solution *solution, char *out, size_t size) {
    const Game *game = &solution->game;
    text_format(out, size, "%s%s", solution->plan.method->name,
                !solution->plan.asked.method ? " (chosen by auto)" : "");
    if (game_concept(game) != &CONCEPTS[CONCEPT_FEEDBACK])
        text_append(out, size, ", %s", game_concept(game)->name);
    append_cast(game, out, size);
    if (method_has_grid(solution->plan.method))
        describe_grid(solution, out, size);
}

void describe_verification(const Verification *verification, char *out, size_t size) {
    text_format(out, size, "Verify %s.", verification->verdict);
    if (*verification->compared_with && !isnan(verification->sensitivity))
        text_append(out, size, " Grid sensitivity %s, against %s.",
                    number_fit(number_round(verification->sensitivity, 2), 8).text,
                    verification->compared_with);
}

static bool is_in_doubt(const Comparison *comparison, int player) {
    return isnan(comparison->gain[player]);
}

/* Names the players of whom `holds` is true, and returns how many they are. */
static int list_players(const Comparison *comparison, bool (*holds)(const Comparison *, int),
                        char *out, size_t size) {
    const Game *game = &comparison->solution[CONCEPT_FEEDBACK]->game;
    int count = 0;
    out[0] = '\0';
    for (int i = 0; i < game->players; i++)
        if (holds(comparison, i) && count++ < MOST_NAMES)
            text_append(out, size, "%s%s", count > 1 ? ", " : "", game->player_name[i]);
    if (count > MOST_NAMES)
        text_append(out, size, " and %d more", count - MOST_NAMES);
    return count;
}

static void append_conclusions(const Comparison *comparison, char *out, size_t size) {
    const Game *game = &comparison->solution[CONCEPT_FEEDBACK]->game;
    char losers[MESSAGE_SIZE], doubtful[MESSAGE_SIZE];
    const int losing = list_players(comparison, comparison_loses, losers, sizeof losers),
              in_doubt = list_players(comparison, is_in_doubt, doubtful, sizeof doubtful);
    const Game *planned = &comparison->solution[CONCEPT_COOPERATIVE]->game;
    if (is_weighted(planned)) {
        text_append(out, size, "The planner's weights are ");
        append_weights(planned, out, size);
        text_append(out, size, ".\n");
    }
    if (isnan(comparison->loss))
        text_append(out, size, "The errors hide what not cooperating loses.\n");
    else
        text_append(out, size, "Not cooperating %s %s in total.\n",
                    comparison->loss < 0 && is_weighted(planned) ? "gains" : "loses",
                    number_known(is_weighted(planned) ? fabs(comparison->loss) : comparison->loss,
                                 comparison->loss_margin)
                        .text);
    if (losing || !in_doubt)
        text_append(out, size, "%s would lose by cooperating.\n", losing ? losers : "Nobody");
    if (in_doubt)
        text_append(out, size, "The errors hide whether %s would lose.\n", doubtful);
    if (game->has_formulas) {
        text_append(out, size, "Myopic play and the tax do not apply to formulas.");
    } else if (!isnan(comparison->tax[0])) {
        text_append(out, size, "To support it at rest");
        append_list(out, size, "tax emission at", comparison->tax, game->controls,
                    comparison->tax_margin);
        text_append(out, size, ".");
    }
}

static void append_omissions(const Comparison *comparison, char *out, size_t size) {
    const Game *game = &comparison->listed[0]->game;
    int omitted = 0;
    if (!comparison->solution[CONCEPT_COOPERATIVE])
        text_append(out, size, "No planner can act for players of unequal patience.\n");
    for (int id = 0; id < CONCEPT_COUNT; id++)
        if (game_compares(game, &CONCEPTS[id]) && !comparison->solution[id] &&
            !CONCEPTS[id].has_planner)
            text_append(out, size, "%s %s",
                        omitted++ ? "," : "No method solves this game under:", CONCEPTS[id].name);
    text_append(out, size, "%s", omitted ? ".\n" : "");
}

static void append_lead(const Comparison *comparison, char *out, size_t size) {
    const Solution *led = comparison->solution[CONCEPT_STACKELBERG];
    if (!solution_converged(led) || isnan(comparison->lead))
        return;
    const char *name = led->game.player_name[game_leader(&led->game)];
    if (fabs(comparison->lead) <= comparison->lead_margin)
        text_append(out, size, "Moving first gains %s nothing.\n", name);
    else
        text_append(out, size, "Moving first %s %s %s.\n", comparison->lead > 0 ? "gains" : "loses",
                    name, number_known(fabs(comparison->lead), comparison->lead_margin).text);
}

void describe_comparison(const Comparison *comparison, char *out, size_t size) {
    out[0] = '\0';
    for (int n = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        if (!solution_converged(solution))
            text_append(out, size, "%s failed: %s.\n", solution_concept(solution)->name,
                        solution->attempt.message);
    }
    append_omissions(comparison, out, size);
    int doubted = 0;
    for (int n = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        if (solution_converged(solution) && solution->trust < TRUST_GOOD)
            text_append(out, size, "%s %s %s",
                        doubted++ ? "," : "Trust:", solution_concept(solution)->name,
                        trust_name(solution->trust));
    }
    text_append(out, size, "%s", doubted ? ".\n" : "");
    append_lead(comparison, out, size);
    if (comparison->solution[CONCEPT_FEEDBACK]->game.players == 1 &&
        comparison->solution[CONCEPT_FEEDBACK]->game.has_formulas)
        text_append(out, size, "A sole player has nobody to cooperate with.");
    else if (comparison->conclusive)
        append_conclusions(comparison, out, size);
    else if (comparison->solution[CONCEPT_COOPERATIVE])
        text_append(out, size, "So there are no conclusions.");
}

void describe_departure(const DepartureResult *result, char *out, size_t size) {
    const Game *game = &result->solution->game;
    const Departure departure = result->departure;
    const Concept *concept = game_concept(game);
    const char *name = game->player_name[departure.player];
    const char *plan = concept->commits ? "path" : "rule";
    const double change = result->change[departure.player];
    int control = 0;
    while (game->owner[control] != departure.player)
        control++;
    if (departure.factor != 1) {
        text_format(out, size, "%s scales its %s by %.2f", name, plan, departure.factor);
    } else if (departure.shift != 0) {
        text_format(out, size, "%s shifts its %s by %+.2g", name, plan,
                    departure.shift * result->solution->model->control_scale[control]);
    } else {
        text_format(out, size, "Can %s do better? Press . to %s more, or , for less.", name,
                    game->has_formulas ? "choose" : "emit");
        return;
    }
    text_append(out, size, " and %s %s.", change > 0 ? "gains" : "loses",
                number_known(fabs(change), departure_margin(result, departure.player)).text);
    if (change > result->sampling_margin[departure.player])
        text_append(out, size,
                    concept->is_equilibrium ? " That is the solution's error."
                                            : " This play is no equilibrium.");
}

void describe_sweep(const Sweep *sweep, char *out, size_t size) {
    text_format(out, size, "%d value%s", sweep->done, sweep->done == 1 ? "" : "s");
    if (sweep->failed < sweep->done)
        text_append(out, size, "; %s%s", sweep->worst.trust == TRUST_EXACT ? "" : "at worst ",
                    rating_in_words(sweep->worst).text);
    if (sweep->failed)
        text_append(out, size, "; %d failed, first %s", sweep->failed, sweep->first_failure);
    text_append(out, size, ".");
}

void describe_sweep_table(const Sweep *sweep, int focus, char *out, size_t size) {
    const Quantity whose = sweep->game.has_formulas ? QUANTITY_WELFARE : QUANTITY_CONTROL;
    static const char *const where[] = {[DESTINATION_STEADY] = "",
                                        [DESTINATION_END] = ", at the end",
                                        [DESTINATION_MEAN] = ", means in the long run",
                                        [DESTINATION_MEAN_AT_END] = ", means at the end"};
    text_format(out, size, "Table: %s%s. ",
                quantity_name(&sweep->game, whose, quantity_focus(&sweep->game, whose, focus)),
                where[sweep->heading]);
    describe_sweep(sweep, out + strlen(out), size - strlen(out));
}
