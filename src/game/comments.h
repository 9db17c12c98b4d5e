/* Saving a game into the text that it came from, so that comments and layout stay. */
#pragma once

#include "game/game.h"

/* As game_to_yaml. Where only values differ from the game in `original_text`, which may be NULL, it
 * is that text with those values changed. `kept` is false if the original has comments and they are
 * lost. */
char *game_to_yaml_like(const Game *game, const char *original_text, bool *kept, Error *error);
