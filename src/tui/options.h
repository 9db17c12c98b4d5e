/* How the full-screen program starts. */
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
