/* Numbers that are typed as formulas of the constants: constants themselves, the ends of a box,
 * discounts, the end time and the initial state. The text is kept, and the number follows it. */
#pragma once

#include "game/target.h"

/* After any edit to a formula, a name or a constant; target_set does so itself. A number whose
 * formula fails keeps its value, and that is an error unless it only awaits a name. */
bool game_refresh(Game *game, Error *error);
/* Whether every such formula has a value that its number may take. */
bool typed_check_all(const Game *game, Error *error);

/* Where the target keeps its formula; NULL for one that takes none. For ALL, the first. */
char *typed_text(const Game *game, Target target);
/* Whether the target would take this text as a formula, rather than as a number or a word. */
bool typed_is_formula(const Game *game, Target target, const char *text);
/* Keeps a well-formed formula, without working it out. */
bool typed_keep(Game *game, Target target, const char *text, Error *error);
/* Works out one target's formula. */
bool typed_update(Game *game, Target target, Error *error);
