#include "game/complete.h"

#include <math.h>

#include "base/text.h"
#include "game/formula.h"
#include "game/typed.h"

enum { MOST_NAMED = 4 };

bool formula_check_uses(const Game *game, const char *text, Uses uses, Error *error) {
    const Formulas *formulas = &game->formulas;
    double value = 0;
    if (uses == USES_CONSTANTS)
        return formula_value(game, text, &value, error);
    for (int s = 0; uses == USES_NO_SHOCKS && s < formulas->shocks; s++)
        if (formula_uses(game, text, formulas->shock_name[s]))
            return FAIL_INPUT(error, "only rates and payoffs can use the shock '%s'",
                              formulas->shock_name[s]);
    for (int c = 0; uses == USES_STATES && c < game->controls; c++)
        if (formula_uses(game, text, formulas->control_name[c]))
            return FAIL_INPUT(error, "nobody chooses '%s' at the end; use states and constants",
                              formulas->control_name[c]);
    const int infinity = formula_infinity(game, text);
    if (infinity && uses != (infinity > 0 ? USES_MAX : USES_MIN))
        return FAIL_INPUT(
            error, "this cannot be infinite; write -inf only for no min, and inf for no max");
    return formula_check(game, text, uses >= USES_MIN, error);
}

typedef struct {
    int count;
    char text[MESSAGE_SIZE];
} Gaps;

static void note(Gaps *gaps, bool missing, const char *what, const char *owner) {
    if (missing && gaps->count++ < MOST_NAMED)
        text_append(gaps->text, sizeof gaps->text, "%s%s%.40s", gaps->count > 1 ? ", " : "", what,
                    owner);
}

static bool has_control(const Game *game, int player) {
    for (int c = 0; c < game->controls; c++)
        if (game->owner[c] == player)
            return true;
    return false;
}

bool game_check_parts(const Game *game, Error *error) {
    const Formulas *formulas = &game->formulas;
    Gaps gaps = {0};
    note(&gaps, !game->states, "a state", "");
    note(&gaps, !game->players, "a player", "");
    for (int k = 0; k < game->states; k++) {
        note(&gaps, !*formulas->rate[k],
             formulas->is_next[k] ? "the next value of " : "a rate for ", game->state_name[k]);
    }
    for (int i = 0; i < game->players; i++) {
        note(&gaps, !has_control(game, i), "a control for ", game->player_name[i]);
        note(&gaps, !*formulas->payoff[i], formulas->is_cost[i] ? "a cost for " : "a payoff for ",
             game->player_name[i]);
    }
    for (int d = 0; d < formulas->definitions; d++)
        note(&gaps, !*formulas->definition[d], "a formula for ", formulas->definition_name[d]);
    for (int s = 0; s < formulas->shocks; s++)
        note(&gaps, !formulas->shock[s].count && !*formulas->shock[s].parameter[1],
             "the size of the shock ", formulas->shock_name[s]);
    if (gaps.count > MOST_NAMED)
        text_append(gaps.text, sizeof gaps.text, " and %d more", gaps.count - MOST_NAMED);
    return !gaps.count || FAIL_INPUT(error, "the game still lacks %s; add %s", gaps.text,
                                     gaps.count > 1 ? "them" : "it");
}

static bool check(const Game *game, const char *text, Uses uses, const char *role,
                  const char *owner, Error *error) {
    if (!*text || formula_check_uses(game, text, uses, error))
        return true;
    error_locate(error, "the %s of %.40s", role, owner);
    return false;
}

static bool check_formulas(const Game *game, Error *error) {
    const Formulas *f = &game->formulas;
    bool sound = true;
    for (int d = 0; sound && d < f->definitions; d++)
        sound = check(game, f->definition[d], USES_ANYTHING, "definition", f->definition_name[d],
                      error);
    for (int k = 0; sound && k < game->states; k++)
        sound = check(game, f->rate[k], USES_ANYTHING, game_rate_key(game, k), game->state_name[k],
                      error) &&
                check(game, f->noise[k], USES_NO_SHOCKS, "noise", game->state_name[k], error);
    for (int i = 0; sound && i < game->players; i++)
        sound = check(game, f->payoff[i], USES_ANYTHING, game_payoff_key(game, i),
                      game->player_name[i], error) &&
                check(game, f->terminal[i], USES_STATES, "terminal payoff", game->player_name[i],
                      error);
    for (int c = 0; sound && c < game->controls; c++)
        sound = check(game, f->control_min[c], USES_MIN, "min", f->control_name[c], error) &&
                check(game, f->control_max[c], USES_MAX, "max", f->control_name[c], error);
    for (int e = 0; sound && e < 2 * f->shocks; e++)
        sound = check(game, f->shock[e / 2].parameter[e % 2], USES_CONSTANTS,
                      DISTRIBUTION_WORDS[f->shock[e / 2].distribution][1 + e % 2],
                      f->shock_name[e / 2], error);
    for (int e = 0; sound && e < f->regimes * f->regimes; e++)
        sound = check(game, f->regime[e / f->regimes].hazard[e % f->regimes], USES_NO_SHOCKS,
                      "hazard", f->regime_name[e / f->regimes], error);
    return sound;
}

static bool check_walls(const Game *game, Error *error) {
    const Formulas *formulas = &game->formulas;
    for (int k = 0; k < game->states; k++)
        if (formulas->wall[k] > WALL_NONE && isnan(formulas->state_min[k] + formulas->state_max[k]))
            return FAIL_INPUT(
                error, "the wall of %.40s stands at its min or max; give it both, and finite",
                game->state_name[k]);
    return true;
}

bool game_check_complete(const Game *game, Error *error) {
    return !game->has_formulas || (game_check_parts(game, error) && typed_check_all(game, error) &&
                                   check_walls(game, error) && check_formulas(game, error));
}
