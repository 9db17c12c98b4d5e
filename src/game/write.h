/* A game to YAML that reads back the same to the last bit. */
#pragma once

#include "game/game.h"

/* The caller frees the text. NULL when out of memory. */
char *game_to_yaml(const Game *game, Error *error);
bool game_save(const Game *game, const char *path, Error *error);
