#include "game/game.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

const char *const WALL_NAMES[WALL_COUNT] = {"auto", "none", "min", "max", "both"};

const char *const DISTRIBUTION_WORDS[DISTRIBUTION_COUNT][3] = {
    {"normal", "mu", "sigma"},
    {"lognormal", "mu", "sigma"},
    {"uniform", "min", "max"},
    {"discrete", "values", "probabilities"}};

bool game_has_chance(const Game *game) {
    for (int k = 0; k < game->states; k++)
        if (game->has_formulas ? *game->formulas.noise[k]
                               : game->setting[SETTING_VOLATILITY][k] > 0)
            return true;
    return game->formulas.shocks > 0 || game->formulas.regimes > 1;
}

void game_init(Game *game) {
    memset(game, 0, sizeof *game);
    for (int id = 0; id < SETTING_COUNT; id++)
        game_set_all(game, id, SETTINGS[id].fallback);
}

Game *game_clone(const Game *game) {
    Game *copy = malloc(sizeof *copy);
    if (copy)
        *copy = *game;
    return copy;
}

void game_set_all(Game *game, SettingId id, double value) {
    for (int i = 0; i < MAX_DIMS; i++) {
        char *formula = game_setting_formula(game, id, i);
        game->setting[id][i] = value;
        if (formula)
            *formula = '\0';
    }
    game->formulas.states_discount |= game->has_formulas && id == SETTING_DISCOUNT;
}

char *game_setting_formula(const Game *game, SettingId id, int index) {
    Formulas *formulas = (Formulas *)&game->formulas;
    if (!game->has_formulas)
        return NULL;
    switch (id) {
    case SETTING_DISCOUNT:
        return formulas->discount_text[index];
    case SETTING_DISCOUNT_FACTOR:
        return formulas->discount_factor_text[index];
    case SETTING_INITIAL:
        return formulas->initial_text[index];
    case SETTING_END_TIME:
        return formulas->end_time_text;
    default:
        return NULL;
    }
}

int game_discount_factors(const Game *game) {
    int count = 0;
    for (int i = 0; i < max_int(game->players, 1); i++)
        count += !isnan(game->setting[SETTING_DISCOUNT_FACTOR][i]);
    return count;
}

const char *game_period_key(const Game *game) {
    for (int k = 0; game->has_formulas && k < game->states; k++)
        if (game->formulas.is_next[k])
            return "next";
    return game_discount_factors(game) ? SETTINGS[SETTING_DISCOUNT_FACTOR].key : NULL;
}

double game_step(const Game *game) {
    const double step = game_setting(game, SETTING_STEP);
    return isnan(step) && game_period_key(game) ? 1 : step;
}

int game_setting_length(const Game *game, SettingId id) {
    const Setting *setting = &SETTINGS[id];
    if (!game_has_setting(game, id))
        return 0;
    if (setting->shape == SHAPE_ONE)
        return 1;
    if (setting->shape == SHAPE_PER_PLAYER)
        return game->players;
    return setting->shape == SHAPE_PER_STATE ? game->states : game->controls;
}

const Name *game_setting_holders(const Game *game, SettingId id, const char **noun) {
    const Shape shape = SETTINGS[id].shape;
    if (shape == SHAPE_PER_PLAYER) {
        *noun = "player";
        return game->player_name;
    }
    const bool controls = game->has_formulas && shape == SHAPE_PER_CONTROL;
    *noun = controls ? "control" : game->has_formulas ? "state" : "region";
    return controls ? game->formulas.control_name : game->state_name;
}

void game_setting_range(const Game *game, SettingId id, double range[2]) {
    range[0] = range[1] = game_setting(game, id);
    for (int i = 1; i < game_setting_length(game, id); i++) {
        range[0] = fmin(range[0], game->setting[id][i]);
        range[1] = fmax(range[1], game->setting[id][i]);
    }
}

double game_weight(const Game *game, int player) {
    double sum = 0;
    for (int i = 0; i < game->players; i++)
        sum += game->setting[SETTING_WEIGHTS][i];
    return game->setting[SETTING_WEIGHTS][player] / sum;
}

bool game_parse_setting(const Game *game, SettingId id, const char *text, double *value,
                        Error *error) {
    int player = 0;
    Error unnamed;
    if (!SETTINGS[id].names_player)
        return setting_parse(id, text, value, error) && game_check_setting(game, id, *value, error);
    if (name_find(game->player_name, game->players, "player", text, &player, &unnamed)) {
        *value = player + 1;
        return true;
    }
    if (setting_parse(id, text, value, error) && isnan(*value))
        return true;
    *error = unnamed;
    return false;
}

bool game_setting_uniform(const Game *game, SettingId id) {
    const double *value = game->setting[id];
    for (int i = 1; i < game_setting_length(game, id); i++)
        if (value[i] != value[0] && !(isnan(value[i]) && isnan(value[0])))
            return false;
    return true;
}

bool game_has_subregions(const Game *game) {
    for (int r = 0; !game->has_formulas && r < game->states; r++)
        if (game->owner[r] != r || strcmp(game->state_name[r], game->player_name[r]) != 0)
            return true;
    return false;
}

const char *game_control_name(const Game *game, int control) {
    return game->has_formulas ? game->formulas.control_name[control] : game->state_name[control];
}

double game_initial(const Game *game, int state) {
    const double given = game->setting[SETTING_INITIAL][state];
    if (!isnan(given))
        return given;
    if (!game->has_formulas)
        return 0;
    const double min = game->formulas.state_min[state], max = game->formulas.state_max[state];
    return isnan(min + max) ? clamp(0, min, max) : (min + max) / 2;
}

bool name_find(const Name *names, int count, const char *noun, const char *text, int *index,
               Error *error) {
    Suggestion near = {.word = text};
    for (*index = 0; *index < count; ++*index)
        if (strcmp(text, names[*index]) == 0)
            return true;
    for (*index = 0; *index < count; ++*index) {
        if (text_same_word(text, names[*index]))
            return true;
        suggestion_offer(&near, names[*index]);
    }
    double number = 0;
    const bool numeric = number_parse(text, &number, error);
    if (numeric && number >= 1 && number <= count && number == floor(number)) {
        *index = (int)number - 1;
        return true;
    }
    if (near.best && !numeric)
        return FAIL_INPUT(error, "there is no %s '%.40s'; did you mean '%s'?", noun, text,
                          near.best);
    return FAIL_INPUT(error, "there is no %s '%.40s'; give a name, or a number from 1 to %d", noun,
                      text, count);
}

bool game_copy_text(char *out, size_t size, const char *what, const char *text, Error *error) {
    if (strlen(text) >= size)
        return FAIL_INPUT(error, "%s is longer than the limit of %zu bytes; shorten it", what,
                          size - 1);
    memmove(out, text, strlen(text) + 1);
    return true;
}

bool name_assign(Name *names, int count, int index, const char *text, Error *error) {
    if (text[strspn(text, " \t\n")] == '\0')
        return FAIL_INPUT(error, "a name cannot be empty; type one");
    for (int i = 0; i < count; i++)
        if (i != index && strcmp(names[i], text) == 0)
            return FAIL_INPUT(error, "duplicate name '%.40s'; give each its own", text);
    return game_copy_text(names[index], NAME_SIZE, "the name", text, error);
}

bool game_check_flow(double rate, Error *error) {
    return (rate >= 0 && rate <= MAX_FLOW) ||
           FAIL_INPUT(error, "a strength cannot be %s; give a number from 0 to 1e6",
                      number_fit(rate, 12).text);
}

bool game_check_setting(const Game *game, SettingId id, double value, Error *error) {
    if (SETTINGS[id].names_player && value > game->players)
        return FAIL_INPUT(error, "there is no player %g; give a name, or a number from 1 to %d",
                          value, game->players);
    if (id == SETTING_DISCOUNT_FACTOR && value > 1 - LEAST_DISCOUNT && value < 1)
        return FAIL_INPUT(
            error, "discount_factor is too near 1 to tell from it; give 1, or at most 0.99999999");
    if (id != SETTING_DISCOUNT || value >= LEAST_DISCOUNT ||
        (value == 0 && (game->has_formulas || game_has_end(game))))
        return true;
    return FAIL_INPUT(error, "discount cannot be %s%s; give %sa number from %s to %s",
                      number_fit(value, 12).text,
                      game->has_formulas ? "" : " in an endless pollution game",
                      game->has_formulas ? "0, or " : "", number_fit(LEAST_DISCOUNT, 9).text,
                      number_fit(SETTINGS[id].most, 9).text);
}

bool game_check_range(double min, double max, Error *error) {
    return !(min >= max || fabs(min) > 1e12 || fabs(max) > 1e12) ||
           FAIL_INPUT(error, "a state's min must be below its max, and both within 1e12 of 0");
}
