#include "equations/notation.h"

#include "base/text.h"
#include "game/formula.h"

static Symbol subscripted(const char *letter, const char *index) {
    Symbol symbol;
    text_format(symbol.text, sizeof symbol.text, "%s%s%s", letter, *index ? "_" : "", index);
    return symbol;
}

static Symbol numbered(const char *letter, int index) {
    Symbol symbol;
    text_format(symbol.text, sizeof symbol.text, "%s%d", letter, index + 1);
    return symbol;
}

Symbol state_symbol(const Notation *notation, int state) {
    const Game *game = notation->game;
    if (state < 0)
        return subscripted(game->has_formulas ? "x" : "p", "k");
    return game->has_formulas ? subscripted(game->state_name[state], "") : numbered("p", state);
}

Symbol control_symbol(const Notation *notation, int control) {
    const Game *game = notation->game;
    return game->has_formulas ? subscripted(game->formulas.control_name[control], "")
                              : numbered("u", control);
}

Symbol of_state(const Notation *notation, const char *letter, int state) {
    const Game *game = notation->game;
    if (state < 0 || game->states == 1)
        return subscripted(letter, state < 0 ? "k" : "");
    return game->has_formulas && game->states <= MOST_SPELT_OUT
               ? subscripted(letter, game->state_name[state])
               : subscripted(letter, numbered("", state).text);
}

Symbol of_player(const Notation *notation, const char *letter, int player) {
    return subscripted(letter, notation->game->players == 1 ? ""
                               : player < 0                 ? "i"
                                                            : numbered("", player).text);
}

static bool is_free(const Notation *notation, const char *letter) {
    const Game *game = notation->game;
    bool used = formula_declares(game, letter);
    for (int i = 0; i < max_int(game->states, game->players); i++)
        used = used || formula_declares(game, numbered(letter, i).text) ||
               formula_declares(game, of_player(notation, letter, i).text) ||
               (i < game->states && formula_declares(game, of_state(notation, letter, i).text));
    return !used;
}

static const char *pick(const Notation *notation, const char *usual, const char *other,
                        const char *last) {
    return !notation->game->has_formulas || is_free(notation, usual) ? usual
           : is_free(notation, other)                                ? other
                                                                     : last;
}

Notation notation_of(const Game *game, double step) {
    Notation notation = {.game = game, .step = step};
    notation.rate = pick(&notation, "g", "f", "drift");
    notation.noise = pick(&notation, "sigma", "nu", "noise");
    notation.payoff = pick(&notation, "G", "F", "payoff");
    notation.terminal = pick(&notation, "S", "Phi", "terminal");
    notation.value = pick(&notation, "V", "J", "value");
    notation.hamiltonian = pick(&notation, "H", "L", "Hamiltonian");
    notation.costate = pick(&notation, "lambda", "psi", "costate");
    notation.wiener = pick(&notation, "W", "B", "Wiener");
    notation.draw = pick(&notation, "epsilon", "xi", "draw");
    return notation;
}

bool state_is_noisy(const Game *game, int state) {
    return game->has_formulas ? *game->formulas.noise[state] != '\0'
                              : game->setting[SETTING_VOLATILITY][state] > 0;
}

bool game_pays_at_end(const Game *game) {
    bool pays = false;
    for (int i = 0; i < (game->has_formulas ? game->players : game->states); i++)
        pays |= game->has_formulas ? *game->formulas.terminal[i] != '\0'
                                   : game->setting[SETTING_TERMINAL_DAMAGE][i] != 0;
    return pays && game_has_end(game);
}

NumberText number_given(double value) {
    const double rounded = number_round(value, 12);
    const bool is_short = number_round(value, 9) == rounded;
    return number_exact(is_short ? rounded : number_round(value, 6));
}
