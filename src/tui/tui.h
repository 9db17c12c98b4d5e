/* The full-screen program. */
#pragma once

#include "tui/options.h"

typedef enum { SCREEN_QUIT, SCREEN_INTERRUPTED, SCREEN_FAILED } ScreenEnd;

/* Sets `error` on failure, and also if edits could not be kept after an interruption. */
ScreenEnd screen_run(const ScreenOptions *options, Error *error);
