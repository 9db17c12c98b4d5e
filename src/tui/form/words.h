/* The choices in a game of formulas that are words: how a formula is meant, walls, distributions.
 */
#pragma once

#include "game/game.h"

typedef enum { WORD_MOTION, WORD_AIM, WORD_WALL, WORD_DISTRIBUTION, WORD_ROLE_COUNT } WordRole;

/* `index` is that of the state, player or shock. */
int word_get(const Game *game, WordRole role, int index);
void word_set(Game *game, WordRole role, int index, int choice);
/* NULL after the last choice. */
const char *word_text(WordRole role, int choice);
const char *word_help(WordRole role, int choice);
