/* The keys that solve, and that change what is on show, in any view. */
#pragma once

#include "tui/state.h"

void explore_view(App *app, int index);
void explore_solve(App *app, int unused);
void explore_verify(App *app, int unused);
void explore_escape(App *app, int unused);
void explore_live(App *app, int unused);
void explore_pin(App *app, int unused);
void explore_zoom(App *app, int unused);
void explore_isolate(App *app, int unused);
void explore_play(App *app, int unused);
void explore_slide(App *app, int steps);
/* Moves a playing time cursor on by one frame. */
void explore_tick(App *app);
/* Says which views have a key that the current one lacks. */
void explore_elsewhere(App *app, int key);
/* Leaves the method and its grid to `auto`, and solves. */
void explore_auto(App *app, int unused);
