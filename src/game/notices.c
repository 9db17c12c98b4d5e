#include "game/notices.h"

#include <string.h>

#include "base/text.h"
#include "game/formula.h"

enum { MOST_NAMED = 5 };

static bool is_used(const Game *game, const char *name) {
    const Formulas *formulas = &game->formulas;
    bool used = formula_mentions(formulas->end_time_text, name);
    for (int d = 0; d < formulas->definitions; d++)
        used |= formula_mentions(formulas->definition[d], name);
    for (int i = 0; i < formulas->constants; i++) {
        used |= formula_mentions(formulas->constant_text[i], name);
        for (int r = 0; r < formulas->regimes; r++)
            used |= formula_mentions(formulas->regime[r].constant_text[i], name);
    }
    const ValueText *const typed[] = {formulas->state_min_text, formulas->state_max_text,
                                      formulas->initial_text, formulas->discount_text,
                                      formulas->discount_factor_text};
    for (int e = 0; e < COUNT_OF(typed) * MAX_DIMS; e++)
        used |= formula_mentions(typed[e / MAX_DIMS][e % MAX_DIMS], name);
    for (int k = 0; k < game->states; k++)
        used |=
            formula_mentions(formulas->rate[k], name) || formula_mentions(formulas->noise[k], name);
    for (int i = 0; i < game->players; i++)
        used |= formula_mentions(formulas->payoff[i], name) ||
                formula_mentions(formulas->terminal[i], name);
    for (int e = 0; e < 2 * formulas->shocks; e++)
        used |= formula_mentions(formulas->shock[e / 2].parameter[e % 2], name);
    for (int e = 0; e < formulas->regimes * formulas->regimes; e++)
        used |= formula_mentions(
            formulas->regime[e / formulas->regimes].hazard[e % formulas->regimes], name);
    for (int c = 0; c < game->controls; c++)
        used |= formula_mentions(formulas->control_min[c], name) ||
                formula_mentions(formulas->control_max[c], name);
    return used;
}

static bool looks_like_discount(const char *name, double value) {
    static const char *const usual[] = {
        "rho",      "ρ",         "r",        "delta",         "δ",
        "beta",     "β",         "discount", "discount_rate", "discount_factor",
        "interest", "impatience"};
    for (int i = 0; i < COUNT_OF(usual); i++)
        if (text_same_word(name, usual[i]))
            return value >= 0 && value < 1;
    return false;
}

/* A number near 1 is a factor for one period, and one near 0 a rate. */
static void suggest_discount(const Game *game, int constant, char *out) {
    const char *name = game->formulas.constant_name[constant];
    const bool factor = game->formulas.constant[constant] > 0.5;
    text_append(out, MESSAGE_SIZE,
                "%.40s looks like a discount %s, but a constant discounts nothing by itself: write "
                "'%s: %.40s' under parameters",
                name, factor ? "factor" : "rate", factor ? "discount_factor" : "discount", name);
}

static void notice_unused(const Game *game, Notices *notices) {
    const Formulas *formulas = &game->formulas;
    const double discount = game_setting(game, SETTING_DISCOUNT);
    char names[MESSAGE_SIZE] = "";
    int unused = 0, suspect = -1;
    for (int i = 0; i < formulas->constants; i++) {
        const char *name = formulas->constant_name[i];
        const double value = formulas->constant[i];
        if (is_used(game, name))
            continue;
        if (unused++ < MOST_NAMED)
            text_append(names, sizeof names, "%s%.40s", *names ? ", " : "", name);
        const bool in_force = number_round(value, 9) == number_round(discount, 9) ||
                              number_round(1 - value, 9) == number_round(discount, 9);
        if (suspect < 0 && looks_like_discount(name, value) && !in_force)
            suspect = i;
    }
    if (!unused)
        return;
    if (unused > MOST_NAMED)
        text_append(names, sizeof names, " and %d more", unused - MOST_NAMED);
    char *out = notices->text[notices->count++];
    text_format(out, MESSAGE_SIZE, "no formula uses the constant%s %s; ", unused > 1 ? "s" : "",
                names);
    if (suspect >= 0)
        suggest_discount(game, suspect, out);
    else
        text_append(out, MESSAGE_SIZE, "use or remove %s", unused > 1 ? "them" : "it");
}

static void notice_factor_as_rate(const Game *game, Notices *notices) {
    double range[2];
    game_setting_range(game, SETTING_DISCOUNT, range);
    if (game_step(game) != 1 || game_discount_factors(game) || range[1] <= 0.5 || range[1] >= 1)
        return;
    text_format(notices->text[notices->count++], MESSAGE_SIZE,
                "discount is a rate, so at %s the next period counts for only %s; if you mean the "
                "factor, write 'discount_factor: %s' instead",
                number_fit(range[1], 9).text, number_fit(1 - range[1], 9).text,
                number_fit(range[1], 9).text);
}

static void notice_terminal_of_cost(const Game *game, Notices *notices) {
    for (int i = 0; i < game->players; i++) {
        const char *terminal = game->formulas.terminal[i];
        if (!game->formulas.is_cost[i] || !*terminal || *terminal == '-' ||
            strcmp(terminal, "0") == 0)
            continue;
        text_format(notices->text[notices->count++], MESSAGE_SIZE,
                    "%.40s has a cost, but terminal is always a payoff; if it is a cost too, write "
                    "-(%.60s)",
                    game->player_name[i], terminal);
        return;
    }
}

static bool has_power_of_e(const Game *game) {
    _Static_assert((int)MAX_DEFINITIONS == MAX_DIMS, "the lists are equally long");
    const Formulas *formulas = &game->formulas;
    const FormulaText *const lists[] = {formulas->rate, formulas->payoff, formulas->terminal,
                                        formulas->definition};
    for (int n = 0; n < COUNT_OF(lists) * MAX_DIMS; n++) {
        const char *text = lists[n / MAX_DIMS][n % MAX_DIMS];
        if (formula_mentions(text, "e") && (strstr(text, "e^") || strstr(text, "e ^") ||
                                            strstr(text, "e**") || strstr(text, "e **")))
            return true;
    }
    return false;
}

/* An e that is raised to no power is as likely an effort or a shock that was left out. */
static void notice_bare_e(const Game *game, Notices *notices) {
    if (!formula_declares(game, "e") && is_used(game, "e") && !has_power_of_e(game))
        text_format(notices->text[notices->count++], MESSAGE_SIZE,
                    "the game declares no e, so it is taken as 2.71828; declare it if you mean "
                    "something else, or write exp(1)");
}

void game_notices(const Game *game, Notices *notices) {
    notices->count = 0;
    if (game_leaves_discount(game))
        text_format(notices->text[notices->count++], MESSAGE_SIZE,
                    "the game gives no discount, so the default of %s is used; set "
                    "parameters.discount to choose one",
                    number_fit(game_setting(game, SETTING_DISCOUNT), 9).text);
    notice_factor_as_rate(game, notices);
    if (!game->has_formulas)
        return;
    notice_unused(game, notices);
    notice_terminal_of_cost(game, notices);
    notice_bare_e(game, notices);
}
