/* The current view to a file. The name's ending picks the format. */
#pragma once

#include "tui/state.h"

void export_begin(App *app, int unused);
