/* Players of a game of formulas who can change places. */
#pragma once

#include "game/game.h"

/* Sets twin[j] to the first player who can change places with j, or to j. They exchange their
 * controls and, where there is a state for each player, perhaps those too. Short of memory, it
 * finds none. */
void twins_find(const Game *game, int *twin);
