/* + and - on a field. */
#pragma once

#include "tui/form/editor.h"

void nudge_field(Editor *editor, int direction);
