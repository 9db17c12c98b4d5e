/* The help screen, made from a table of actions. */
#pragma once

#include "chart/canvas.h"
#include "tui/action.h"

typedef struct {
    const Action *actions;
    int count, scroll;
} Help;

/* Returns false if the key closes the help. */
bool help_press(Help *help, int key);
void help_draw(Help *help, Area area);
