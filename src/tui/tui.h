/* The full-screen program. */
#pragma once

#include "chart/canvas.h"
#include "game/load.h"

typedef struct {
    const char *game; /* NULL opens the paper's three-player game */
    Overrides overrides;
    int threads;
    Style style;
    bool colour, mouse;
} ScreenOptions;

typedef enum { SCREEN_QUIT, SCREEN_INTERRUPTED, SCREEN_FAILED } ScreenEnd;

/* Sets `error` on failure, and also if edits could not be kept after an interruption. */
ScreenEnd screen_run(const ScreenOptions *options, Error *error);
