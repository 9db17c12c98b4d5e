/* Starting a game from nothing: its kind and its title are asked for. */
#pragma once

#include "tui/state.h"

/* Whether this names a game file that could be made, and is not there. */
bool new_game_suits(const char *path);
/* An empty game of formulas that will be saved there. */
bool new_game_at(App *app, const char *path, Error *error);
/* The answers replace the game on screen. Its file is files.destined, if that is set. */
void new_game_ask(App *app);
