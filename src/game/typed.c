#include "game/typed.h"

#include <math.h>

#include "base/text.h"
#include "game/formula.h"

enum { MAX_TYPED = (1 + MAX_REGIMES) * MAX_CONSTANTS + 6 * MAX_DIMS };

static bool is_box_end(Target target) {
    return target.kind == TARGET_STATE_MIN || target.kind == TARGET_STATE_MAX;
}

char *typed_text(const Game *game, Target target) {
    Formulas *formulas = (Formulas *)&game->formulas;
    switch (target.kind) {
    case TARGET_SETTING:
        return game_setting_formula(game, target.setting, max_int(target.index, 0));
    case TARGET_CONSTANT:
        return (target.regime ? formulas->regime[target.regime - 1].constant_text
                              : formulas->constant_text)[target.index];
    case TARGET_STATE_MIN:
        return formulas->state_min_text[target.index];
    case TARGET_STATE_MAX:
        return formulas->state_max_text[target.index];
    default:
        return NULL;
    }
}

bool typed_is_formula(const Game *game, Target target, const char *text) {
    double value = 0;
    Error ignored;
    if (!typed_text(game, target) || !*text || number_parse(text, &value, &ignored))
        return false;
    if (target.kind == TARGET_SETTING)
        return !setting_parse(target.setting, text, &value, &ignored);
    return !(is_box_end(target) && text_same_word(text, "none"));
}

/* The holders that a setting's target stands for are those from its index, or 0, up to this. */
static int end_of(Target target) {
    return target.index == ALL ? MAX_DIMS : target.index + 1;
}

bool typed_keep(Game *game, Target target, const char *text, Error *error) {
    ValueText kept;
    if (!game_copy_text(kept, sizeof kept, "the formula", text, error) ||
        !formula_check_syntax(game, kept, NULL, error))
        return false;
    if (target.kind == TARGET_CONSTANT && target.regime)
        game->formulas.regime[target.regime - 1].overrides[target.index] = true;
    text_format(typed_text(game, target), VALUE_SIZE, "%s", kept);
    if (target.kind != TARGET_SETTING)
        return true;
    game->formulas.states_discount |= target.setting == SETTING_DISCOUNT;
    for (int i = max_int(target.index, 0); i < end_of(target); i++) {
        text_format(game_setting_formula(game, target.setting, i), VALUE_SIZE, "%s", kept);
        if (isnan(game->setting[target.setting]
                               [i])) /* no longer `none`, even before it has a value */
            game->setting[target.setting][i] = 1;
    }
    return true;
}

static bool may_be_wall(const Formulas *formulas, Target target, double a, double b) {
    const Wall wall = formulas->wall[target.index];
    return wall == WALL_BOTH ||
           (target.kind == TARGET_STATE_MAX
                ? wall == WALL_MAX
                : wall == WALL_MIN || (wall == WALL_DEFAULT && fmin(a, b) == 0));
}

/* One box serves every regime, so it is the widest. The path starts in the first regime. */
static bool evaluate_across_regimes(const Game *game, Target target, double *value, bool *waits,
                                    Error *error) {
    const Formulas *formulas = &game->formulas;
    const char *text = typed_text(game, target);
    const bool initial = target.kind == TARGET_SETTING && target.setting == SETTING_INITIAL;
    if (!formula_value_in(game, formulas->regimes > 0, text, value, waits, error))
        return false;
    for (int r = 2; !initial && r <= formulas->regimes; r++) {
        double other = 0;
        if (!formula_value_in(game, r, text, &other, waits, error))
            return false;
        if (other != *value &&
            (!is_box_end(target) || may_be_wall(formulas, target, *value, other)))
            return FAIL_INPUT(error,
                              "'%.60s' changes in the regime %.40s, but %s must be the same in "
                              "all; use constants that no regime changes",
                              text, formulas->regime_name[r - 1],
                              is_box_end(target) ? "a wall" : SETTINGS[target.setting].key);
        *value = target.kind == TARGET_STATE_MAX ? fmax(*value, other) : fmin(*value, other);
    }
    return true;
}

static bool evaluate(const Game *game, Target target, double *value, bool *waits, Error *error) {
    *waits = false;
    if (target.kind == TARGET_CONSTANT) {
        const char *name = game->formulas.constant_name[target.index];
        return formula_value_in(game, target.regime, name, value, waits, error);
    }
    const int infinity = is_box_end(target) ? formula_infinity(game, typed_text(game, target)) : 0;
    if (infinity) {
        *value = NAN;
        return (infinity > 0) == (target.kind == TARGET_STATE_MAX) ||
               FAIL_INPUT(error, "a state's min must be below its max; write -inf for no min, and "
                                 "inf for no max");
    }
    return evaluate_across_regimes(game, target, value, waits, error) &&
           (is_box_end(target) || (setting_check(target.setting, *value, error) &&
                                   game_check_setting(game, target.setting, *value, error)));
}

static void store(Game *game, Target target, double value) {
    Formulas *formulas = &game->formulas;
    if (target.kind == TARGET_CONSTANT)
        (target.regime ? formulas->regime[target.regime - 1].constant
                       : formulas->constant)[target.index] = value;
    else if (is_box_end(target))
        (target.kind == TARGET_STATE_MAX ? formulas->state_max
                                         : formulas->state_min)[target.index] = value;
    else
        for (int i = max_int(target.index, 0); i < end_of(target); i++)
            game->setting[target.setting][i] = value;
}

bool typed_update(Game *game, Target target, Error *error) {
    double value = 0;
    bool waits = false;
    if (!evaluate(game, target, &value, &waits, error))
        return false;
    store(game, target, value);
    return true;
}

static int add_if_typed(const Game *game, Target target, Target *list, int count) {
    const char *text = typed_text(game, target);
    list[count] = target;
    return count + (text && *text);
}

static int list_typed(const Game *game, Target *list) {
    const Formulas *formulas = &game->formulas;
    int count = 0;
    for (int r = 0; r <= formulas->regimes; r++) {
        for (int i = 0; i < formulas->constants; i++) {
            list[count] = (Target){TARGET_CONSTANT, .index = i, .regime = r};
            count +=
                *(r && formulas->regime[r - 1].overrides[i] ? typed_text(game, list[count])
                                                            : formulas->constant_text[i]) != '\0';
        }
    }
    for (int k = 0; k < game->states; k++) {
        count = add_if_typed(game, (Target){TARGET_STATE_MIN, .index = k}, list, count);
        count = add_if_typed(game, (Target){TARGET_STATE_MAX, .index = k}, list, count);
    }
    for (int id = 0; id < SETTING_COUNT; id++)
        for (int i = 0; i < game_setting_length(game, id); i++)
            count = add_if_typed(
                game, (Target){TARGET_SETTING, id, SETTINGS[id].shape == SHAPE_ONE ? ALL : i}, list,
                count);
    return count;
}

static bool blame(const Game *game, Target target, Error *error) {
    char key[KEY_SIZE];
    if (target.kind == TARGET_SETTING && game_setting_uniform(game, target.setting))
        target.index = ALL;
    target_key(game, target, key);
    error_locate(error, "%s", key);
    return false;
}

static bool check_boxes(const Game *game, Error *error) {
    for (int k = 0; game->has_formulas && k < game->states; k++)
        if (!game_check_range(game->formulas.state_min[k], game->formulas.state_max[k], error))
            return blame(game, (Target){TARGET_STATE_MAX, .index = k}, error);
    return true;
}

bool game_refresh(Game *game, Error *error) {
    Target list[MAX_TYPED];
    const int count = game->has_formulas ? list_typed(game, list) : 0;
    bool sound = true;
    for (int n = 0; n < count; n++) {
        double value = 0;
        bool waits = false;
        Error later;
        if (evaluate(game, list[n], &value, &waits, sound ? error : &later))
            store(game, list[n], value);
        else if (sound && !waits)
            sound = blame(game, list[n], error);
    }
    for (int i = 0; i < MAX_DIMS; i++) {
        const double factor = game->setting[SETTING_DISCOUNT_FACTOR][i];
        if (!isnan(factor)) /* rounded, so that 0.95 gives 0.05 */
            game->setting[SETTING_DISCOUNT][i] = round((1 - factor) * 1e15) / 1e15;
    }
    return sound && check_boxes(game, error);
}

bool typed_check_all(const Game *game, Error *error) {
    Target list[MAX_TYPED];
    const int count = list_typed(game, list);
    for (int n = 0; n < count; n++) {
        double value = 0;
        bool waits = false;
        if (!evaluate(game, list[n], &value, &waits, error))
            return blame(game, list[n], error);
    }
    return check_boxes(game, error);
}
