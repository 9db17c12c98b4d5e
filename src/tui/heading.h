/* The ruled line at the top of a part of the screen. */
#pragma once

#include "chart/canvas.h"

static inline void draw_heading_rule(Area line, const char *label) {
    area_fill(line, GLYPH_HORIZONTAL, ROLE_FAINT);
    if (*label)
        area_text(line, 0, 0, ROLE_STRONG, " %s ", label);
}
