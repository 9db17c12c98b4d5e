/* The keys that reshape the map. */
#pragma once

#include "tui/form/editor.h"

typedef enum { MAP_ADD, MAP_DELETE, MAP_OWNER, MAP_GEOGRAPHY } MapEdit;

void reshape_map(Editor *editor, int edit);
