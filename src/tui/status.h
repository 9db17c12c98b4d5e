/* How the solve stands: the title bar, warnings, and the panel of residuals. */
#pragma once

#include "tui/state.h"

void status_draw_title(const App *app, Area line);
/* Takes the rows that they need from the bottom. */
void status_draw_warnings(const App *app, Area *screen);
/* The discount, the step and the errors, for a screen whose panel does not hold them. */
void status_draw_terms(const App *app, Area line);
bool status_panel_holds_terms(const App *app, int width, int available);
/* Not once there is an answer and the worker rests: the panel is then a rule over the terms, and a
 * view's caption may go between them. */
bool status_shows_residuals(const App *app);
int status_panel_height(const App *app, int available, bool live);
void status_draw_panel(const App *app, Area area, bool live);
/* Of a long wait, and of who leads or what a bargain found. Takes the rows that it needs. */
void status_draw_notices(const App *app, Area *screen);
