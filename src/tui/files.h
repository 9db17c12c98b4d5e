/* Opening and saving, without ever losing edits unasked. */
#pragma once

#include "game/load.h"
#include "tui/state.h"

bool files_open(App *app, const char *name, Overrides overrides, Error *error);
/* Starts afresh on the draft. */
bool files_adopt(App *app, const char *name, Source source, Error *error);
/* Runs `then`, which brings another game, once any unsaved edits are dealt with. */
void files_leave(App *app, Continuation *then);
void files_open_picked(App *app);
/* Whether the prompt for a file to open is up. */
bool files_asking_path(const App *app);
void files_save(App *app, int ask_for_name);
void files_quit(App *app, int unused);
/* The game as YAML, for free(), within the text that it came from if that can be done. `kept` is
 * false if comments are lost. */
char *files_text(const App *app, bool *kept, Error *error);
/* Keeps a typed path in files.wanted, with ~ expanded. */
bool files_want(App *app, const char *text, Error *error);
/* The recovered edits are now saved, or given up. */
void files_drop_recovered(App *app);
