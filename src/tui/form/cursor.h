/* Moving about the form. The selected region follows the cursor. */
#pragma once

#include "tui/form/editor.h"

void cursor_vertical(Editor *editor, int rows);
void cursor_horizontal(Editor *editor, int columns);
void cursor_section(Editor *editor, int direction);
void cursor_focus(Editor *editor, int direction);
/* At a cell of the screen, which need not be on the form. */
void cursor_click(Editor *editor, int column, int line);
