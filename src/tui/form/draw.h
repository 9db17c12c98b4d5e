/* The editor's panel. It scrolls both ways to keep the cursor in sight. */
#pragma once

#include "tui/form/editor.h"

/* Also sets the width of its cells. */
int form_width(Editor *editor, int screen_width);
void form_draw(Editor *editor, Area area);
