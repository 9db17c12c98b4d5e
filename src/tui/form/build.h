/* The keys that add, rename and delete the parts of a game of formulas. */
#pragma once

#include "tui/form/editor.h"

void build_add(Editor *editor);
/* These act on the part under the cursor. */
void build_rename(Editor *editor);
void build_delete(Editor *editor);
void build_change_owner(Editor *editor);
/* Enter, on a row that adds or on a player's control. */
void build_enter(Editor *editor);
