/* Names as they occur in all the formulas of a game. */
#pragma once

#include "game/game.h"

bool mentions_exist(const Game *game, const char *name);
/* Fails, half done, if a formula would grow too long. */
bool mentions_rename(Game *game, const char *from, const char *to, Error *error);
