/* Signs that a game, though valid, is not the one its author meant. */
#pragma once

#include "game/game.h"

enum { MAX_NOTICES = 2 };

typedef struct {
    int count;
    char text[MAX_NOTICES][MESSAGE_SIZE]; /* each a warning, with its remedy */
} Notices;

/* For a game of formulas: a discount left to its default, and constants that nothing uses. */
void game_notices(const Game *game, Notices *notices);
