/* The game itself. Formulas stand as they were typed, and the pollution game's have its numbers. */
#include <math.h>

#include "base/text.h"
#include "equations/parts.h"

static void put_typed(Sheet *sheet, const char *formula) {
    if (*formula)
        sheet_math(sheet, "%s", formula);
    else
        sheet_words(sheet, "(not given yet)");
}

static void put_given(Sheet *sheet, bool *first, double number, const char *factor) {
    if (number != 0)
        sheet_term(sheet, first, number_given(number).text, factor);
}

static void put_power(Sheet *sheet, bool *first, double number, int region, double exponent) {
    char power[64];
    text_format(power, sizeof power, "p%d^%s", region + 1, number_given(exponent).text);
    put_given(sheet, first, number, power);
}

/* In a list of equalities. */
static void put_comma(Sheet *sheet, bool wanted) {
    if (wanted)
        sheet_markup(sheet, ", ", ",\\allowbreak\\quad ");
}

/* A formula is followed by its value. */
static void put_constant(Sheet *sheet, const char *name, const char *typed, double value) {
    if (*typed)
        sheet_math(sheet, "%s = %s", name, typed);
    if (!*typed || isfinite(value))
        sheet_math(sheet, "%s = %s", *typed ? "" : name,
                   (*typed ? number_given(value) : number_exact(value)).text);
}

static void write_definitions(Sheet *sheet, const Formulas *formulas) {
    if (formulas->definitions)
        sheet_heading(sheet, "Definitions");
    for (int d = 0; d < formulas->definitions; d++) {
        sheet_math(sheet, "%s = ", formulas->definition_name[d]);
        put_typed(sheet, formulas->definition[d]);
        sheet_end(sheet);
    }
}

static void write_constants(Sheet *sheet, const Formulas *formulas) {
    if (!formulas->constants)
        return;
    sheet_heading(sheet, "Constants");
    for (int c = 0; c < formulas->constants; c++) {
        put_comma(sheet, c > 0);
        put_constant(sheet, formulas->constant_name[c], formulas->constant_text[c],
                     formulas->constant[c]);
    }
    sheet_end(sheet);
}

static void put_pollution_rate(Sheet *sheet, const Notation *notation, int r) {
    const Game *game = notation->game;
    const double area = game->setting[SETTING_AREA][r];
    const double exchange = game->setting[SETTING_EXCHANGE][r] / area;
    double loss = exchange + game->setting[SETTING_DECAY][r];
    bool first = true;
    for (int s = 0; s < game->states; s++)
        loss += s == r ? 0 : (game->border[r][s] + game->wind[r][s]) / area;
    put_given(sheet, &first, game->setting[SETTING_EMISSION_FACTOR][r],
              control_symbol(notation, r).text);
    for (int s = 0; s < game->states; s++)
        put_given(sheet, &first, s == r ? -loss : (game->border[r][s] + game->wind[s][r]) / area,
                  state_symbol(notation, s).text);
    put_power(sheet, &first, -game->setting[SETTING_REACTION][r], r, 2);
    put_given(sheet, &first, exchange * game->setting[SETTING_OUTSIDE_STOCK][r], "");
    if (first)
        sheet_math(sheet, "0");
}

static void put_rate(Sheet *sheet, const Notation *notation, int k) {
    if (notation->game->has_formulas)
        put_typed(sheet, notation->game->formulas.rate[k]);
    else
        put_pollution_rate(sheet, notation, k);
}

static void write_motion(Sheet *sheet, const Notation *notation, int k) {
    const Game *game = notation->game;
    const Symbol state = state_symbol(notation, k), rate = of_state(notation, notation->rate, k);
    const Symbol noise = of_state(notation, notation->noise, k);
    const bool noisy = state_is_noisy(game, k);
    const NumberText step = number_given(notation->step);
    bool first = false;
    const bool is_next = game->formulas.is_next[k];
    if (notation->step > 0) {
        sheet_math(sheet, "%s' = %s", state.text, is_next ? "" : state.text);
        if (is_next)
            put_rate(sheet, notation, k);
        else
            sheet_term(sheet, &first, step.text, rate.text);
        if (noisy && notation->step != 1)
            sheet_math(sheet, " + sqrt(%s) %s %s", step.text, noise.text,
                       of_state(notation, notation->draw, k).text);
        else if (noisy)
            sheet_math(sheet, " + %s %s", noise.text, of_state(notation, notation->draw, k).text);
        sheet_end(sheet);
    } else if (noisy) {
        sheet_markup(sheet, "d", "d");
        sheet_math(sheet, "%s = %s", state.text, rate.text);
        sheet_markup(sheet, " dt", "\\,dt");
        sheet_math(sheet, " + %s", noise.text);
        sheet_markup(sheet, " d", "\\,d");
        sheet_math(sheet, "%s", of_state(notation, notation->wiener, k).text);
        sheet_end(sheet);
    } else {
        sheet_derivative(sheet, "d", state.text, "t");
        sheet_math(sheet, " = ");
    }
    if (!is_next) {
        sheet_math(sheet, "%s = ", rate.text);
        put_rate(sheet, notation, k);
        sheet_end(sheet);
    }
    if (!noisy)
        return;
    first = true;
    sheet_math(sheet, "%s = ", noise.text);
    if (game->has_formulas)
        put_typed(sheet, game->formulas.noise[k]);
    else
        put_given(sheet, &first, game->setting[SETTING_VOLATILITY][k], state.text);
    sheet_end(sheet);
}

static void write_walls(Sheet *sheet, const Game *game, int k) {
    const double min = game->formulas.state_min[k], max = game->formulas.state_max[k];
    const Wall wall = game->formulas.wall[k];
    const bool below = wall == WALL_DEFAULT ? min == 0 : wall == WALL_MIN || wall == WALL_BOTH;
    const bool above = wall == WALL_MAX || wall == WALL_BOTH;
    if (below && above)
        sheet_math(sheet, "%s <= ", number_given(min).text);
    if (below || above) {
        sheet_math(sheet, "%s %s %s", game->state_name[k],
                   above ? "<=" : ">=", number_given(above ? max : min).text);
        sheet_end(sheet);
    }
}

static void write_shock(Sheet *sheet, const char *name, const ShockText *shock) {
    const char *const *words = DISTRIBUTION_WORDS[shock->distribution];
    sheet_math(sheet, "%s", name);
    if (shock->distribution != DISTRIBUTION_DISCRETE) {
        sheet_words(sheet, " is %s, with ", words[0]);
        for (int p = 0; p < 2; p++) {
            put_comma(sheet, p > 0);
            sheet_math(sheet, "%s = ", words[1 + p]);
            put_typed(sheet, shock->parameter[p]);
        }
    }
    for (int v = 0; shock->distribution == DISTRIBUTION_DISCRETE && v < shock->count; v++) {
        put_comma(sheet, v > 0);
        sheet_math(sheet, "%s%s", v ? "" : " = ", number_given(shock->value[v]).text);
        sheet_words(sheet, " with probability ");
        sheet_math(sheet, "%s", number_given(shock->probability[v]).text);
    }
    sheet_end(sheet);
}

static void write_dynamics(Sheet *sheet, const Notation *notation) {
    const Game *game = notation->game;
    bool noisy = false;
    sheet_heading(sheet, "Dynamics");
    if (!game->states) {
        sheet_note(sheet, "There is no state yet.");
        return;
    }
    if (!game->has_formulas)
        sheet_note(sheet, "Each region has a stock p and emits u.");
    if (notation->step > 0)
        sheet_note(sheet, "A prime marks the next period, %s later.",
                   number_given(notation->step).text);
    for (int k = 0; k < game->states; k++) {
        write_motion(sheet, notation, k);
        if (game->has_formulas)
            write_walls(sheet, game, k);
        noisy |= state_is_noisy(game, k);
    }
    if (noisy) {
        sheet_words(sheet, "Each ");
        sheet_math(sheet, "%s", notation->step > 0 ? notation->draw : notation->wiener);
        sheet_words(sheet, " is an independent %s.",
                    notation->step > 0 ? "standard normal draw" : "Wiener process");
        sheet_end_sentence(sheet);
    }
    for (int k = 0; k < game->states; k++) {
        put_comma(sheet, k > 0);
        sheet_math(sheet, "%s(0) = %s", state_symbol(notation, k).text,
                   isfinite(game_initial(game, k)) ? number_given(game_initial(game, k)).text
                                                   : "?");
    }
    sheet_end(sheet);
    if (game->formulas.shocks)
        sheet_note(sheet, "Drawn afresh each period, after the controls:");
    for (int s = 0; s < game->formulas.shocks; s++)
        write_shock(sheet, game->formulas.shock_name[s], &game->formulas.shock[s]);
}

static void write_regime(Sheet *sheet, const Formulas *formulas, int r) {
    const Regime *regime = &formulas->regime[r];
    bool left = false;
    for (int s = 0; s < formulas->regimes; s++)
        left |= *regime->hazard[s] != '\0';
    sheet_note(sheet, "%d. %s%s%s", r + 1, formulas->regime_name[r], r ? "" : ", at the start",
               left ? ":" : ", never left");
    for (int c = 0; c < formulas->constants; c++) {
        if (!regime->overrides[c])
            continue;
        put_constant(sheet, formulas->constant_name[c], regime->constant_text[c],
                     regime->constant[c]);
        sheet_end(sheet);
    }
    for (int s = 0; s < formulas->regimes; s++) {
        if (!*regime->hazard[s])
            continue;
        sheet_math(sheet, "hazard(%d, %d) = %s", r + 1, s + 1, regime->hazard[s]);
        sheet_end(sheet);
    }
}

static void write_pollution_payoff(Sheet *sheet, const Notation *notation, int player) {
    const Game *game = notation->game;
    const double *area = game->setting[SETTING_AREA];
    bool first = true;
    for (int r = 0; r < game->states; r++) {
        char benefit[96];
        const double exponent = game->setting[SETTING_DAMAGE_EXPONENT][r];
        if (game->owner[r] != player)
            continue;
        text_format(benefit, sizeof benefit, "u%d (%s - u%d/2)", r + 1,
                    number_given(game->setting[SETTING_BENEFIT][r]).text, r + 1);
        put_given(sheet, &first, area[r], benefit);
        put_power(sheet, &first, -area[r] * game->setting[SETTING_DAMAGE][r] / exponent, r,
                  exponent);
    }
}

static void write_terminal(Sheet *sheet, const Notation *notation, int player) {
    const Game *game = notation->game;
    bool first = true;
    sheet_math(sheet, "%s = ", of_player(notation, notation->terminal, player).text);
    for (int r = 0; !game->has_formulas && r < game->states; r++)
        if (game->owner[r] == player)
            put_power(sheet, &first,
                      -game->setting[SETTING_AREA][r] * game->setting[SETTING_TERMINAL_DAMAGE][r] /
                          2,
                      r, 2);
    const char *typed = game->has_formulas ? game->formulas.terminal[player] : "";
    if (first)
        sheet_math(sheet, "%s", *typed ? typed : "0");
    sheet_words(sheet, " at the end");
    sheet_end(sheet);
}

static void put_choice(Sheet *sheet, const Notation *notation, int c) {
    const Game *game = notation->game;
    const char *min = game->has_formulas ? game->formulas.control_min[c] : "0";
    const char *max = game->has_formulas ? game->formulas.control_max[c] : "";
    if (*min && *max)
        sheet_math(sheet, "%s <= ", min);
    sheet_math(sheet, "%s", control_symbol(notation, c).text);
    if (*min || *max)
        sheet_math(sheet, " %s %s", *max ? "<=" : ">=", *max ? max : min);
}

static void write_player(Sheet *sheet, const Notation *notation, int player) {
    const Game *game = notation->game;
    int owned = 0;
    sheet_words(sheet, "%s chooses ", game->player_name[player]);
    for (int c = 0; c < game->controls; c++) {
        if (game->owner[c] != player)
            continue;
        put_comma(sheet, owned++ > 0);
        put_choice(sheet, notation, c);
    }
    sheet_words(sheet, "%s", owned ? ":" : "nothing yet:");
    sheet_end_sentence(sheet);
    sheet_math(sheet, "%s = ", of_player(notation, notation->payoff, player).text);
    if (game->formulas.is_cost[player] && *game->formulas.payoff[player])
        sheet_math(sheet, "-(%s)", game->formulas.payoff[player]);
    else if (game->has_formulas)
        put_typed(sheet, game->formulas.payoff[player]);
    else
        write_pollution_payoff(sheet, notation, player);
    sheet_end(sheet);
    if (game_pays_at_end(game))
        write_terminal(sheet, notation, player);
}

static void write_discount(Sheet *sheet, const Game *game) {
    const double *discount = game->setting[SETTING_DISCOUNT];
    if (game_setting_uniform(game, SETTING_DISCOUNT)) {
        const bool factor = game_discount_factors(game) > 0;
        sheet_note(sheet, "The discount %s is %s.", factor ? "factor" : "rate",
                   number_given(factor ? 1 - *discount : *discount).text);
    } else {
        sheet_words(sheet, "The discount rates are ");
        for (int i = 0; i < game->players; i++) {
            put_comma(sheet, i > 0);
            sheet_math(sheet, "rho_%d = %s", i + 1, number_given(discount[i]).text);
        }
        sheet_end_sentence(sheet);
    }
    if (game_has_end(game))
        sheet_note(sheet, "The game ends at time %s.",
                   number_given(game_setting(game, SETTING_END_TIME)).text);
}

void write_statement(Sheet *sheet, const Notation *notation) {
    const Game *game = notation->game;
    write_constants(sheet, &game->formulas);
    write_definitions(sheet, &game->formulas);
    write_dynamics(sheet, notation);
    if (game->formulas.regimes)
        sheet_heading(sheet, "Regimes");
    for (int r = 0; r < game->formulas.regimes; r++)
        write_regime(sheet, &game->formulas, r);
    sheet_heading(sheet, "Payoffs");
    if (!game->players) {
        sheet_note(sheet, "There is no player yet.");
        return;
    }
    for (int i = 0; i < game->players; i++)
        write_player(sheet, notation, i);
    write_discount(sheet, game);
}
