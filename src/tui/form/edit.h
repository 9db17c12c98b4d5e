/* Typing a new value, formula or name. */
#pragma once

#include "tui/form/editor.h"

void edit_field(Editor *editor, int unused);
void edit_rename(Editor *editor, int unused);
