/* The full-screen program. It takes keys and results, and knows nothing of the terminal, so tests
 * can drive it at any size. */
#pragma once

#include "tui/options.h"
#include "tui/state.h"

App *app_create(const ScreenOptions *options, Error *error);
void app_destroy(App *app);
void app_press(App *app, int key);
/* Text for a prompt; never keys. */
void app_paste(App *app, const char *text);
/* After the user's editor has had files.lent, as files.lending asked. `trouble` may be NULL. */
void app_take_back(App *app, const Error *trouble);
/* Collects what has finished, and starts what the view needs. */
void app_advance(App *app);
