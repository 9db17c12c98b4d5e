/* The chart style and the colour, kept from one run to the next. Failures pass in silence. */
#pragma once

#include "chart/canvas.h"

typedef struct {
    Style style;
    bool colour;
} Preferences;

/* The defaults, wherever the file does not say. */
Preferences preferences_read(void);
/* Keeps what differs between the two, so that a flag's passing choice is never kept. */
void preferences_keep_change(Preferences before, Preferences after);
