/* Asking for the number, formula, word or text of the cursor's field. */
#pragma once

#include "tui/form/editor.h"

void prompt_field(Editor *editor);
