/* The keys that reshape the map, or the parts of a game of formulas. */
#pragma once

#include "tui/form/editor.h"

typedef enum { MAP_ADD, MAP_DELETE, MAP_OWNER, MAP_GEOGRAPHY } MapEdit;

void reshape_map(Editor *editor, int edit);
