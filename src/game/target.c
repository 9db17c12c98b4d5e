#include "game/target.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

#include "game/formula.h"
#include "game/read.h"
#include "game/typed.h"

enum { MAX_PARTS = 5 };

typedef struct {
    char text[KEY_SIZE];
    const char *part[MAX_PARTS + 1];
    int count;
} Key;

/* damage[2] is the same as damage.2 */
static void split_key(const char *text, Key *key) {
    *key = (Key){.part = {"", "", "", "", "", ""}};
    text_format(key->text, sizeof key->text, "%s", text);
    char *rest = NULL;
    for (char *part = strtok_r(key->text, ".[]", &rest); part && key->count <= MAX_PARTS;
         part = strtok_r(NULL, ".[]", &rest))
        key->part[key->count++] = part;
}

static bool parse_flow(const Game *game, const Key *key, Target *target, Error *error) {
    if (game->has_formulas)
        return FAIL_INPUT(error, "a model of formulas has no %s; name a constant", key->part[0]);
    if (key->count == 1)
        return true;
    if (key->count != 3)
        return FAIL_INPUT(error, "name both regions, as in %s.1.2", key->part[0]);
    return name_find(game->state_name, game->states, "region", key->part[1], &target->index,
                     error) &&
           name_find(game->state_name, game->states, "region", key->part[2], &target->other,
                     error) &&
           (target->index != target->other || FAIL_INPUT(error, "name two different regions"));
}

static bool parse_element(const Game *game, const char *name, Target *target, Error *error) {
    const Setting *setting = &SETTINGS[target->setting];
    if (!game_has_setting(game, target->setting))
        return FAIL_INPUT(
            error,
            "this model has no constant or setting of that name; name one of its constants%s",
            target->setting == SETTING_EMISSION_FACTOR ? ", or discount_factor" : "");
    if (!*name)
        return true;
    if (setting->shape == SHAPE_ONE)
        return FAIL_INPUT(error, "%s is one value for the whole game; drop '.%.40s'", setting->key,
                          name);
    const char *noun = NULL;
    const Name *names = game_setting_holders(game, target->setting, &noun);
    return name_find(names, game_setting_length(game, target->setting), noun, name, &target->index,
                     error);
}

static bool refuse_key(const Game *game, const char *text, const Key *key, Error *error) {
    Suggestion near = {.word = key->part[key->count > 1]};
    for (int id = 0; id < SETTING_COUNT; id++)
        if (game_has_setting(game, id))
            suggestion_offer(&near, SETTINGS[id].key);
    for (int i = 0; i < game->formulas.constants; i++)
        suggestion_offer(&near, game->formulas.constant_name[i]);
    if (!game->has_formulas)
        suggestion_offer(&near, "borders");
    if (formula_declares(game, text))
        return FAIL_INPUT(error,
                          "'%.60s' is not a constant; name one, or give a whole key such as "
                          "simulation.initial.NAME or model.definitions.NAME",
                          text);
    if (near.best)
        return FAIL_INPUT(error, "unknown key '%.60s'; did you mean '%s'?", text, near.best);
    return FAIL_INPUT(error, "unknown key '%.60s'; name a number, as in %s", text,
                      game->has_formulas ? "parameters.discount or model.constants.NAME"
                                         : "parameters.damage");
}

static bool parse_model_key(const Game *game, const char *const *part, Target *target,
                            Error *error) {
    const Formulas *formulas = &game->formulas;
    if (!game->has_formulas)
        return FAIL_INPUT(error, "this game has no model section; name a parameter");
    if (text_same_word(part[0], "constants") && !*part[2]) {
        target->kind = TARGET_CONSTANT;
        return name_find(formulas->constant_name, formulas->constants, "constant", part[1],
                         &target->index, error);
    }
    if (text_same_word(part[0], "regimes") && text_same_word(part[2], "constants") &&
        formulas->regimes) {
        target->kind = TARGET_CONSTANT;
        const bool found = name_find(formulas->regime_name, formulas->regimes, "regime", part[1],
                                     &target->regime, error);
        target->regime++;
        return found && name_find(formulas->constant_name, formulas->constants, "constant", part[3],
                                  &target->index, error);
    }
    const bool upper = text_same_word(part[2], "max");
    if (!text_same_word(part[0], "states") || !(upper || text_same_word(part[2], "min")))
        return FAIL_INPUT(error, "that is not a number of the model; name model.constants.NAME");
    target->kind = upper ? TARGET_STATE_MAX : TARGET_STATE_MIN;
    return name_find(game->state_name, game->states, "state", part[1], &target->index, error);
}

bool target_parse(const Game *game, const char *text, Target *target, Error *error) {
    Key key;
    split_key(text, &key);
    *target = (Target){.index = ALL};
    for (int i = 0; i < game->formulas.constants; i++) {
        if (strcmp(text, game->formulas.constant_name[i]) == 0) {
            *target = (Target){.kind = TARGET_CONSTANT, .index = i};
            return true;
        }
    }
    if (text_same_word(key.part[0], "model") || text_same_word(key.part[0], "constants"))
        return parse_model_key(game, key.part + text_same_word(key.part[0], "model"), target,
                               error);
    if (text_same_word(key.part[0], "borders") || text_same_word(key.part[0], "wind")) {
        target->kind = text_same_word(key.part[0], "wind") ? TARGET_WIND : TARGET_BORDER;
        return parse_flow(game, &key, target, error);
    }
    int used = 2, id = setting_find(key.part[0], key.part[1]);
    if (id < 0) {
        used = 1;
        id = setting_find(NULL, key.part[0]);
    }
    if (id < 0 || key.count > used + 1)
        return refuse_key(game, text, &key, error);
    target->setting = id;
    return parse_element(game, key.part[used], target, error);
}

void target_key(const Game *game, Target target, char key[KEY_SIZE]) {
    switch (target.kind) {
    case TARGET_SETTING:
        setting_path(target.setting, key, KEY_SIZE);
        if (target.index != ALL)
            text_append(key, KEY_SIZE, ".%d", target.index + 1);
        break;
    case TARGET_BORDER:
    case TARGET_WIND:
        text_format(key, KEY_SIZE, "%s", target.kind == TARGET_WIND ? "wind" : "borders");
        if (target.index != ALL)
            text_append(key, KEY_SIZE, ".%d.%d", target.index + 1, target.other + 1);
        break;
    case TARGET_CONSTANT:
        text_format(key, KEY_SIZE, "model.");
        if (target.regime)
            text_append(key, KEY_SIZE, "regimes.%s.",
                        game->formulas.regime_name[target.regime - 1]);
        text_append(key, KEY_SIZE, "constants.%s", game->formulas.constant_name[target.index]);
        break;
    case TARGET_STATE_MIN:
    case TARGET_STATE_MAX:
        text_format(key, KEY_SIZE, "model.states.%s.%s", game->state_name[target.index],
                    target.kind == TARGET_STATE_MAX ? "max" : "min");
        break;
    }
}

static double get_flow(const Game *game, Target target) {
    const double(*flow)[MAX_DIMS] = target.kind == TARGET_WIND ? game->wind : game->border;
    if (target.index != ALL)
        return flow[target.index][target.other];
    for (int r = 0; r < game->states; r++)
        for (int s = 0; s < game->states; s++)
            if (flow[r][s] != 0)
                return flow[r][s];
    return 0;
}

static double get_constant(const Formulas *formulas, Target target) {
    if (target.regime && (formulas->regime[target.regime - 1].overrides[target.index] ||
                          *formulas->constant_text[target.index]))
        return formulas->regime[target.regime - 1].constant[target.index];
    return formulas->constant[target.index];
}

static void set_constant(Formulas *formulas, Target target, double value) {
    if (!target.regime) {
        formulas->constant[target.index] = value;
        return;
    }
    formulas->regime[target.regime - 1].constant[target.index] = value;
    formulas->regime[target.regime - 1].overrides[target.index] = true;
}

double target_get(const Game *game, Target target) {
    switch (target.kind) {
    case TARGET_SETTING:
        return game->setting[target.setting][max_int(target.index, 0)];
    case TARGET_CONSTANT:
        return get_constant(&game->formulas, target);
    case TARGET_STATE_MIN:
        return game->formulas.state_min[target.index];
    case TARGET_STATE_MAX:
        return game->formulas.state_max[target.index];
    default:
        return get_flow(game, target);
    }
}

static bool set_flow(Game *game, Target target, double value, Error *error) {
    double(*flow)[MAX_DIMS] = target.kind == TARGET_WIND ? game->wind : game->border;
    if (!game_check_flow(value, error))
        return false;
    if (target.index != ALL) {
        flow[target.index][target.other] = value;
        if (target.kind == TARGET_BORDER)
            flow[target.other][target.index] = value;
        return true;
    }
    if (get_flow(game, target) == 0)
        return FAIL_INPUT(error, "there is no %s to change; set one between two regions first",
                          target.kind == TARGET_WIND ? "wind" : "border");
    for (int r = 0; r < game->states; r++)
        for (int s = 0; s < game->states; s++)
            flow[r][s] = flow[r][s] != 0 ? value : 0;
    return true;
}

static bool store_setting(Game *game, Target target, double value, Error *error) {
    if (!game_check_setting(game, target.setting, value, error))
        return false;
    const Setting *setting = &SETTINGS[target.setting];
    if (target.index == ALL || setting->shape == SHAPE_ONE ||
        (setting->word && value == SETTING_WORD)) {
        game_set_all(game, target.setting, value);
        return true;
    }
    if (setting->word && game_setting(game, target.setting) == SETTING_WORD)
        game_set_all(game, target.setting, setting->fallback);
    game->setting[target.setting][target.index] = value;
    return true;
}

static bool set_state_bound(Formulas *formulas, Target target, double value, Error *error) {
    const bool upper = target.kind == TARGET_STATE_MAX;
    double *min = &formulas->state_min[target.index], *max = &formulas->state_max[target.index];
    if (!game_check_range(upper ? *min : value, upper ? value : *max, error))
        return false;
    *(upper ? max : min) = value;
    return true;
}

static bool store_number(Game *game, Target target, double value, Error *error) {
    switch (target.kind) {
    case TARGET_SETTING:
        if (SETTINGS[target.setting].choices)
            return FAIL_INPUT(error, "%s is not a number; name a numeric setting",
                              SETTINGS[target.setting].key);
        return setting_check(target.setting, value, error) &&
               store_setting(game, target, value, error);
    case TARGET_CONSTANT:
        if (!isfinite(value))
            return FAIL_INPUT(error, "a constant must be finite; give a smaller one");
        set_constant(&game->formulas, target, value);
        return true;
    case TARGET_STATE_MIN:
    case TARGET_STATE_MAX:
        return set_state_bound(&game->formulas, target, value, error);
    default:
        return set_flow(game, target, value, error);
    }
}

/* A rate replaces a factor, and the reverse. Time goes on passing in periods. */
static void displace_rival(Game *game, Target target) {
    const bool rate = target.setting == SETTING_DISCOUNT;
    if (target.kind != TARGET_SETTING || (!rate && target.setting != SETTING_DISCOUNT_FACTOR))
        return;
    const double step = game_step(game);
    for (int i = 0; i < MAX_DIMS; i++) {
        if ((target.index != ALL && i != target.index) ||
            isnan(game->setting[SETTING_DISCOUNT_FACTOR][i]))
            continue;
        if (rate)
            game->setting[SETTING_DISCOUNT_FACTOR][i] = NAN;
        if (game->has_formulas)
            *game_setting_formula(game, rate ? SETTING_DISCOUNT_FACTOR : SETTING_DISCOUNT, i) =
                '\0';
        game->formulas.states_discount = game->has_formulas;
    }
    if (!isnan(step) && isnan(game_step(game)))
        game_set_all(game, SETTING_STEP, step);
}

static bool settle(Game *game, Target target, Error *error) {
    displace_rival(game, target);
    return game_refresh(game, error);
}

static bool drop_formula(Game *game, Target target, Error *error) {
    char *formula = typed_text(game, target);
    if (formula)
        *formula = '\0';
    return settle(game, target, error);
}

bool target_set(Game *game, Target target, double value, Error *error) {
    return store_number(game, target, value, error) && drop_formula(game, target, error);
}

bool target_set_text(Game *game, Target target, const char *text, Error *error) {
    double value = 0;
    if (target.kind == TARGET_SETTING && target.index == ALL && text[0] == '[') {
        Document document = {0};
        const Node *list = document_parse(&document, text, "", false, error);
        const bool read = list && read_setting(game, target.setting, list, false, error);
        pool_finish(&document.pool);
        return read && settle(game, target, error);
    }
    if (typed_is_formula(game, target, text))
        return typed_keep(game, target, text, error) && typed_update(game, target, error) &&
               settle(game, target, error);
    if (target.kind == TARGET_SETTING)
        return game_parse_setting(game, target.setting, text, &value, error) &&
               store_setting(game, target, value, error) && drop_formula(game, target, error);
    if ((target.kind == TARGET_STATE_MIN || target.kind == TARGET_STATE_MAX) &&
        text_same_word(text, "none"))
        return target_set(game, target, NAN, error);
    return number_parse(text, &value, error) && target_set(game, target, value, error);
}

const char *target_formula(const Game *game, Target target) {
    const char *text = typed_text(game, target);
    for (int i = 1; text && target.index == ALL && i < game_setting_length(game, target.setting);
         i++)
        if (strcmp(text, game_setting_formula(game, target.setting, i)) != 0)
            return "";
    return text ? text : "";
}

static bool same_value(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

bool target_differs(const Game *a, const Game *b, Target target) {
    for (int i = 0; target.kind == TARGET_SETTING && i < game_setting_length(a, target.setting);
         i++)
        if (!same_value(a->setting[target.setting][i], b->setting[target.setting][i]))
            return true;
    return !same_value(target_get(a, target), target_get(b, target)) ||
           strcmp(target_formula(a, target), target_formula(b, target)) != 0;
}
