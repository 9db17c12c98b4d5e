/* The whole screen, as a function of the program's state and the canvas's size. */
#pragma once

#include "tui/state.h"

void screen_draw(App *app, Canvas *canvas);
/* The index of the view whose tab covers a cell, or -1. */
int screen_tab_at(const App *app, int x, int y);
