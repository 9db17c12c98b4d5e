/* Signs that a game, though valid, is not the one its author meant. */
#pragma once

#include "game/game.h"

enum { MAX_NOTICES = 5 };

typedef struct {
    int count;
    char text[MAX_NOTICES][MESSAGE_SIZE]; /* each a warning, with its remedy */
} Notices;

/* A discount that is left to its default or looks like a factor, constants that nothing uses, and
 * notation that is easily misread. */
void game_notices(const Game *game, Notices *notices);
