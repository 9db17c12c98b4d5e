/* Opening and saving, without ever losing edits unasked. */
#pragma once

#include "game/load.h"
#include "tui/state.h"

bool files_open(App *app, const char *name, Overrides overrides, Error *error);
/* Starts afresh on the draft. */
bool files_adopt(App *app, const char *name, Source source, Error *error);
void files_open_picked(App *app);
void files_save(App *app, int ask_for_name);
void files_quit(App *app, int unused);
/* Keeps a typed path in files.wanted, with ~ expanded. */
bool files_want(App *app, const char *text, Error *error);
/* The recovered edits are now saved, or given up. */
void files_drop_recovered(App *app);
