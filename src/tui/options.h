/* How the full-screen program starts. */
#pragma once

#include "chart/canvas.h"
#include "game/load.h"

typedef struct {
    const char *game; /* NULL opens the paper's three-player game */
    Overrides overrides;
    int threads;
    Style style;
    bool style_given; /* so it wins over the one that is remembered */
    bool colour, mouse;
    bool may_create; /* a file that is not there is a new game, and no error */
} ScreenOptions;
