/* The address of a number in a game: what --set, a sweep or a field on screen changes. */
#pragma once

#include "game/game.h"

typedef enum {
    TARGET_SETTING,
    TARGET_BORDER,
    TARGET_WIND,
    TARGET_CONSTANT,
    TARGET_STATE_MIN,
    TARGET_STATE_MAX
} TargetKind;

enum { ALL = -1, KEY_SIZE = 2 * NAME_SIZE + 32 };

typedef struct {
    TargetKind kind;
    SettingId setting;
    int index;  /* a region, state, control or constant; ALL borders means all that exist */
    int other;  /* the far end of a border or wind */
    int regime; /* in which a constant has a value of its own, from 1; else 0 */
} Target;

/* Keys such as parameters.damage, phi.West, borders.1.2, wind or model.constants.a. */
bool target_parse(const Game *game, const char *key, Target *target, Error *error);
void target_key(const Game *game, Target target, char key[KEY_SIZE]);

/* NaN for `auto`. For ALL, the first value. */
double target_get(const Game *game, Target target);
/* Replaces any formula by the number. The numbers that are formulas of it follow. */
bool target_set(Game *game, Target target, double value, Error *error);
/* Also takes `auto`, a choice, a formula where typed.h allows one or, for ALL, a list. On failure
 * the game may be half changed. */
bool target_set_text(Game *game, Target target, const char *text, Error *error);
/* The formula that the number was typed as; "" if none, or if ALL do not share one. */
const char *target_formula(const Game *game, Target target);
/* In value or in formula. */
bool target_differs(const Game *a, const Game *b, Target target);
