/* How the solve stands: the title bar, and the panel of residuals. */
#pragma once

#include "tui/state.h"

void status_draw_title(const App *app, Area line);
int status_panel_height(const App *app, int available);
void status_draw_panel(const App *app, Area area);
