/* Unsaved edits outlive a dropped connection, in the XDG state directory. */
#pragma once

#include "tui/state.h"

bool recovery_save(App *app, Error *error);
void recovery_offer(App *app);
