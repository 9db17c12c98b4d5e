/* Results in sentences. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "report/tables.h"

static void append_list(char *out, size_t size, const char *label, const double *values,
                        int count) {
    double low = values[0], high = values[0];
    for (int i = 1; i < count; i++) {
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    text_append(out, size, ", %s %s", label, number_fit(number_round(low, 3), 9).text);
    if (number_round(high, 3) != number_round(low, 3))
        text_append(out, size, " to %s", number_fit(number_round(high, 3), 9).text);
}

static void describe_grid(const Solution *solution, char *out, size_t size) {
    const Plan *plan = &solution->plan;
    const Game *game = &solution->game;
    double degree[MAX_DIMS] = {0};
    for (int k = 0; k < game->states; k++)
        degree[k] = plan->degree[k];
    if (plan->method->fineness == &SETTINGS[SETTING_LEVEL])
        text_append(out, size, ", level %d", plan->level);
    else
        append_list(out, size, "degree", degree, game->states);
    text_append(out, size, ", %.0f nodes", plan->nodes);
    if (!game->has_formulas && plan->box.dims)
        append_list(out, size, "stock_max", plan->box.upper, game->states);
    if (solution->attempt.damping > 0)
        text_append(out, size, ", damped (nu = %g)", solution->attempt.damping);
    else if (!plan->method->sweeps)
        text_append(out, size, ", not damped");
}

void describe_method(const Solution *solution, char *out, size_t size) {
    const Game *game = &solution->game;
    text_format(out, size, "%s%s", solution->plan.method->name,
                !solution->plan.asked.method ? " (chosen by auto)" : "");
    if (game_concept(game) != &CONCEPTS[CONCEPT_FEEDBACK])
        text_append(out, size, ", %s", game_concept(game)->name);
    if (solution->plan.step > 0)
        text_append(out, size, ", step %s", number_fit(solution->plan.step, 9).text);
    else
        text_append(out, size, ", continuous time");
    if (method_has_grid(solution->plan.method))
        describe_grid(solution, out, size);
}

void describe_verification(const Verification *verification, char *out, size_t size) {
    text_format(out, size, "Verify %s.", verification->verdict);
    if (*verification->compared_with && !isnan(verification->sensitivity))
        text_append(out, size, " Degree sensitivity %s, against %s.",
                    number_fit(number_round(verification->sensitivity, 2), 8).text,
                    verification->compared_with);
}

void describe_comparison(const Comparison *comparison, char *out, size_t size) {
    const Game *game = &comparison->solution[CONCEPT_FEEDBACK]->game;
    out[0] = '\0';
    for (int n = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        if (!solution_converged(solution))
            text_append(out, size, "%s failed: %s.\n", solution_concept(solution)->name,
                        solution->attempt.message);
    }
    int fewest = MAX_DIGITS;
    for (int n = 0; n < comparison->count; n++)
        if (solution_converged(comparison->listed[n]))
            fewest = min_int(fewest, solution_digits(comparison->listed[n]));
    if (fewest < 4)
        text_append(out, size, "Accuracy at worst: %s%s.\n", digits_in_words(fewest).text,
                    isnan(comparison->loss) ? ", so no conclusions" : "");
    if (isnan(comparison->loss))
        return;
    text_append(out, size, "Not cooperating loses %s in total.\n",
                number_tabular(comparison->loss).text);
    int losers = 0;
    for (int i = 0; i < game->players; i++)
        if (comparison_loses(comparison, i) && losers++ < 6)
            text_append(out, size, "%s%s", losers > 1 ? ", " : "", game->player_name[i]);
    if (losers > 6)
        text_append(out, size, " and %d more", losers - 6);
    text_append(out, size, "%s would lose by cooperating.\n", losers ? "" : "Nobody");
    if (game->has_formulas) {
        text_append(out, size, "Open loop, myopic play and the tax do not apply to formulas.");
    } else if (!isnan(comparison->tax[0])) {
        text_append(out, size, "To support it at rest");
        append_list(out, size, "tax emission at", comparison->tax, game->controls);
        text_append(out, size, ".");
    }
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
                number_tabular(fabs(change)).text);
    if (change > 0)
        text_append(out, size,
                    concept->is_equilibrium ? " That is the solution's error."
                                            : " This play is no equilibrium.");
}

void describe_sweep(const Sweep *sweep, char *out, size_t size) {
    const int fewest = sweep_fewest_digits(sweep);
    text_format(out, size, "%d value%s", sweep->done, sweep->done == 1 ? "" : "s");
    if (sweep->failed < sweep->done)
        text_append(out, size, "; accuracy%s: %s", fewest > MAX_DIGITS ? "" : " at worst",
                    digits_in_words(fewest).text);
    if (sweep->failed)
        text_append(out, size, "; %d failed, first %s", sweep->failed, sweep->first_failure);
    text_append(out, size, ".");
}

void describe_sweep_table(const Sweep *sweep, int focus, char *out, size_t size) {
    const Quantity whose = sweep->game.has_formulas ? QUANTITY_WELFARE : QUANTITY_CONTROL;
    text_format(out, size, "Table: %s. ",
                quantity_name(&sweep->game, whose, quantity_focus(&sweep->game, whose, focus)));
    describe_sweep(sweep, out + strlen(out), size - strlen(out));
}
