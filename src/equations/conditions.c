/* What an optimum satisfies. Several who decide share one equation, under the index i. */
#include <string.h>

#include "base/text.h"
#include "equations/parts.h"

static const char PARTIAL[] = "\\partial ";

typedef struct {
    Sheet *sheet;
    const Notation *notation;
    const Game *game;
    bool alone;      /* one player, or a planner */
    int first, last; /* of the states to write; both are -1 where an index stands for them */
    bool regimes;
} Optimum;

static Symbol own(const Optimum *optimum, const char *letter) {
    Symbol symbol;
    text_format(symbol.text, sizeof symbol.text, "%s%s", letter, optimum->alone ? "" : "_i");
    return symbol;
}

/* The discount rate or, with a step, the discount factor. */
static Symbol discounting(const Optimum *optimum) {
    const double rate = game_setting(optimum->game, SETTING_DISCOUNT),
                 step = optimum->notation->step;
    Symbol symbol = {"rho_i"};
    if (game_setting_uniform(optimum->game, SETTING_DISCOUNT))
        text_format(symbol.text, sizeof symbol.text, "%s",
                    number_exact(number_round(step > 0 ? 1 - rate * step : rate, 12)).text);
    else if (step > 0)
        text_format(symbol.text, sizeof symbol.text, "(1 - %s rho_i)", number_given(step).text);
    return symbol;
}

static void put_controls(const Optimum *optimum) {
    const int controls = optimum->game->controls;
    if (!optimum->alone)
        sheet_math(optimum->sheet, "u_i");
    for (int c = 0; optimum->alone && c < controls; c++) {
        if (controls > MOST_SPELT_OUT && c == 1) {
            sheet_markup(optimum->sheet, ", ...", ",\\dots");
            c = controls - 1;
        }
        sheet_math(optimum->sheet, "%s%s", c ? ", " : "",
                   control_symbol(optimum->notation, c).text);
    }
}

static void open_maximum(const Optimum *optimum) {
    sheet_markup(optimum->sheet, "max over ", "\\max_{");
    put_controls(optimum);
    sheet_markup(optimum->sheet, " of ", "}");
    if (optimum->notation->step > 0 && game_has_chance(optimum->game))
        sheet_markup(optimum->sheet, "E", "\\mathrm{E}");
    sheet_markup(optimum->sheet, "{ ", "\\Bigl\\{");
}

static void close_maximum(const Optimum *optimum) {
    sheet_markup(optimum->sheet, " }", "\\Bigr\\}");
    sheet_end(optimum->sheet);
}

static void put_plus(const Optimum *optimum, int state) {
    sheet_markup(optimum->sheet, state < 0 ? " + sum_k " : " + ",
                 state < 0 ? " + \\sum_k " : " + ");
}

/* The value with its arguments, each followed by `prime`. */
static Symbol value_at(const Optimum *optimum, const char *prime) {
    const Game *game = optimum->game;
    const bool spelt = optimum->first >= 0 && game->states * (int)strlen(game->state_name[0]) < 24;
    Symbol symbol = own(optimum, optimum->notation->value);
    text_append(symbol.text, sizeof symbol.text, "(");
    for (int k = 0; k < (spelt ? game->states : 1); k++)
        text_append(symbol.text, sizeof symbol.text, "%s%.40s%s", k ? ", " : "",
                    spelt ? state_symbol(optimum->notation, k).text : "state", prime);
    if (optimum->regimes)
        text_append(symbol.text, sizeof symbol.text, ", regime%s", prime);
    if (game_has_end(game))
        text_append(symbol.text, sizeof symbol.text, ", t%s", prime);
    text_append(symbol.text, sizeof symbol.text, ")");
    return symbol;
}

static void put_period_payoff(const Optimum *optimum) {
    const double step = optimum->notation->step;
    bool first = true;
    sheet_term(optimum->sheet, &first, number_given(step > 0 ? step : 1).text,
               own(optimum, optimum->notation->payoff).text);
}

static void put_generator(const Optimum *optimum, const char *value) {
    Sheet *sheet = optimum->sheet;
    const Notation *notation = optimum->notation;
    bool noisy = false;
    for (int k = 0; k < optimum->game->states; k++)
        noisy |= state_is_noisy(optimum->game, k);
    for (int k = optimum->first; k <= optimum->last; k++) {
        put_plus(optimum, k);
        sheet_math(sheet, "%s ", of_state(notation, notation->rate, k).text);
        sheet_derivative(sheet, PARTIAL, value, state_symbol(notation, k).text);
    }
    for (int k = optimum->first; k <= optimum->last; k++) {
        if (!(k < 0 ? noisy : state_is_noisy(optimum->game, k)))
            continue;
        put_plus(optimum, k);
        sheet_math(sheet, "%s^2/2 ", of_state(notation, notation->noise, k).text);
        sheet_markup(sheet, "d^2", "\\frac{\\partial^2 ");
        sheet_math(sheet, "%s", value);
        sheet_markup(sheet, "/d", "}{\\partial ");
        sheet_math(sheet, "%s^2", state_symbol(notation, k).text);
        sheet_markup(sheet, "", "}");
    }
    if (optimum->regimes) {
        sheet_markup(sheet, " + sum_n ", " + \\sum_n ");
        sheet_math(sheet, "hazard(m, n) (%s(n) - %s(m))", value, value);
    }
}

static void put_end_value(const Optimum *optimum, const char *state) {
    const Symbol terminal = own(optimum, optimum->notation->terminal);
    if (!game_pays_at_end(optimum->game))
        sheet_math(optimum->sheet, "0");
    else if (state)
        sheet_derivative(optimum->sheet, PARTIAL, terminal.text, state);
    else
        sheet_math(optimum->sheet, "%s", terminal.text);
    sheet_words(optimum->sheet, " at time %s",
                number_given(game_setting(optimum->game, SETTING_END_TIME)).text);
    sheet_end(optimum->sheet);
}

static void write_bellman(const Optimum *optimum) {
    Sheet *sheet = optimum->sheet;
    const Symbol value = own(optimum, optimum->notation->value), discount = discounting(optimum);
    const bool discrete = optimum->notation->step > 0;
    bool first = !discrete;
    if (discrete)
        sheet_math(sheet, "%s", value_at(optimum, "").text);
    else if (strcmp(discount.text, "0") != 0)
        sheet_term(sheet, &first, discount.text, value.text);
    if (!discrete && game_has_end(optimum->game)) {
        sheet_math(sheet, first ? "-" : " - ");
        sheet_derivative(sheet, PARTIAL, value.text, "t");
        first = false;
    }
    sheet_math(sheet, first ? "0 = " : " = ");
    open_maximum(optimum);
    put_period_payoff(optimum);
    if (discrete)
        sheet_term(sheet, &first, discount.text, value_at(optimum, "'").text);
    else
        put_generator(optimum, value.text);
    close_maximum(optimum);
    if (game_has_end(optimum->game)) {
        sheet_math(sheet, "%s = ", value.text);
        put_end_value(optimum, NULL);
    }
    if (optimum->regimes)
        sheet_note(sheet, discrete ? "A switch has the probability of its hazard times the period."
                                   : "This holds in each regime m, and n runs over the others.");
}

static Symbol costate(const Optimum *optimum, int state) {
    return of_state(optimum->notation, own(optimum, optimum->notation->costate).text, state);
}

static void write_costate(const Optimum *optimum, int k) {
    Sheet *sheet = optimum->sheet;
    const Notation *notation = optimum->notation;
    const Symbol price = costate(optimum, k), state = state_symbol(notation, k);
    bool first = true;
    if (notation->step > 0) {
        sheet_math(sheet, "%s = ", price.text);
    } else {
        sheet_derivative(sheet, "d", price.text, "t");
        sheet_math(sheet, " = ");
        if (strcmp(discounting(optimum).text, "0") != 0)
            sheet_term(sheet, &first, discounting(optimum).text, price.text);
        sheet_math(sheet, first ? "-" : " - ");
    }
    sheet_derivative(sheet, PARTIAL, own(optimum, notation->hamiltonian).text, state.text);
    sheet_end(sheet);
    if (game_has_end(optimum->game)) {
        sheet_math(sheet, "%s = ", price.text);
        put_end_value(optimum, state.text);
    }
}

static void write_pontryagin(const Optimum *optimum) {
    Sheet *sheet = optimum->sheet;
    const Notation *notation = optimum->notation;
    const Symbol hamiltonian = own(optimum, notation->hamiltonian);
    sheet_math(sheet, "%s = ", hamiltonian.text);
    put_period_payoff(optimum);
    for (int k = optimum->first; k <= optimum->last; k++) {
        put_plus(optimum, k);
        if (notation->step > 0)
            sheet_math(sheet, "%s %s' %s'", discounting(optimum).text, costate(optimum, k).text,
                       state_symbol(notation, k).text);
        else
            sheet_math(sheet, "%s %s", costate(optimum, k).text,
                       of_state(notation, notation->rate, k).text);
    }
    sheet_end(sheet);
    put_controls(optimum);
    sheet_markup(sheet, " = argmax ", " = \\operatorname{argmax} ");
    sheet_math(sheet, "%s", hamiltonian.text);
    sheet_end(sheet);
    for (int k = optimum->first; k <= optimum->last; k++)
        write_costate(optimum, k);
    if (!game_has_end(optimum->game))
        sheet_note(sheet, "The discounted product of costate and state tends to 0.");
    if (optimum->game->has_formulas)
        sheet_note(sheet, "Where a wall, or a bound that depends on the state, binds, its "
                          "multiplier joins these.");
}

static void write_weighted(const Optimum *optimum, const char *letter) {
    const Game *game = optimum->game;
    bool first = true;
    sheet_math(optimum->sheet, "%s = ", letter);
    if (game_bargains(game)) {
        sheet_markup(optimum->sheet, "sum_i ", "\\sum_i ");
        sheet_math(optimum->sheet, "weight_i %s_i", letter);
    }
    for (int i = 0; !game_bargains(game) && i < game->players; i++)
        sheet_term(optimum->sheet, &first, number_fit(game_weight(game, i), 6).text,
                   of_player(optimum->notation, letter, i).text);
    sheet_end(optimum->sheet);
}

static void write_roles(const Optimum *optimum) {
    Sheet *sheet = optimum->sheet;
    const Game *game = optimum->game;
    const Concept *concept = game_concept(game);
    if (game->players == 1)
        return;
    if (concept->has_planner) {
        sheet_note(sheet, "A planner sets every control, for%s:",
                   game_bargains(game) ? " the weights that bargaining will find" : "");
        write_weighted(optimum, optimum->notation->payoff);
        if (game_pays_at_end(game))
            write_weighted(optimum, optimum->notation->terminal);
        return;
    }
    const char *leader = game->player_name[game_leader(game)];
    if (concept->has_leader && concept->commits)
        sheet_note(sheet,
                   "%s commits to the path that pays it most, subject to the dynamics and "
                   "to these conditions of each follower i.",
                   leader);
    else if (concept->has_leader)
        sheet_note(sheet,
                   "%s moves first at each moment, and maximises with the followers' "
                   "replies put in for their controls. They take its controls as given, "
                   "and each other's.",
                   leader);
    else if (concept->looks_ahead)
        sheet_note(sheet, "Each player i takes the others' %s as given.",
                   concept->commits ? "paths" : "rules");
    sheet_words(sheet, "Its own controls are ");
    sheet_math(sheet, "u_i");
    sheet_words(sheet, ".");
    sheet_end_sentence(sheet);
}

void write_conditions(Sheet *sheet, const Notation *notation) {
    const Game *game = notation->game;
    const Concept *concept = game_concept(game);
    const bool indexed = game->states > MOST_SPELT_OUT;
    const Optimum optimum = {sheet,
                             notation,
                             game,
                             game->players == 1 || concept->has_planner,
                             indexed ? -1 : 0,
                             indexed ? -1 : game->states - 1,
                             game->formulas.regimes > 1};
    sheet_heading(sheet, !concept->looks_ahead ? "Myopic play"
                         : concept->commits    ? "Pontryagin's conditions"
                                               : "Bellman equation");
    if (!concept->looks_ahead)
        sheet_note(sheet, "A player gives the future no weight.");
    write_roles(&optimum);
    if (indexed && game->has_formulas)
        sheet_note(sheet, "The index k runs over the states, in the order above.");
    if (concept->commits) {
        write_pontryagin(&optimum);
    } else if (concept->looks_ahead) {
        write_bellman(&optimum);
    } else {
        put_controls(&optimum);
        sheet_markup(sheet, " = argmax ", " = \\operatorname{argmax} ");
        sheet_math(sheet, "%s", own(&optimum, notation->payoff).text);
        sheet_end(sheet);
    }
}
