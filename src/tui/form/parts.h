/* Adding, renaming and deleting the named parts of a game of formulas. What belongs to a part, its
 * settings too, goes with it. On failure the game may be half changed. */
#pragma once

#include "game/game.h"

typedef enum {
    PART_STATE,
    PART_PLAYER,
    PART_CONTROL,
    PART_CONSTANT,
    PART_DEFINITION,
    PART_SHOCK,
    PART_REGIME,
    PART_COUNT
} PartKind;

extern const char *const PART_NOUNS[PART_COUNT];

typedef struct {
    PartKind kind;
    int index; /* -1 for no part */
} Part;

int part_count(const Game *game, PartKind kind);
const char *part_name(const Game *game, Part part);

/* Whether formulas can use its name. */
static inline bool part_is_symbol(PartKind kind) {
    return kind != PART_PLAYER && kind != PART_REGIME;
}

/* Sets part->index. Only a control has an `owner`. A new constant is 1, and new formulas are empty.
 */
bool part_add(Game *game, Part *part, const char *name, int owner, Error *error);
bool part_rename(Game *game, Part part, const char *name, Error *error);
/* A player's controls go too. Formulas that use the name keep it. */
void part_remove(Game *game, Part part);
/* Returns the control's new index: controls stay in the order of their owners, as in a file. */
int part_hand_over(Game *game, int control, int owner);
