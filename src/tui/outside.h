/* The game as text in the user's own editor: lent as a file, and taken back as one edit. */
#pragma once

#include "tui/state.h"

/* Writes files.lent, unless it still holds text to be mended, and sets files.lending. */
void outside_begin(App *app, int unused);
/* `trouble` is NULL if the editor ended well. */
void outside_take_back(App *app, const Error *trouble);
