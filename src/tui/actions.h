/* The keys that mean the same in every view, and the help for all. A view's own keys come first. */
#pragma once

#include "tui/state.h"

extern const Action ACTIONS[];
extern const int ACTION_COUNT;

void actions_run(App *app, int key);
