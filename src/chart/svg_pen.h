/* The marks of which SVG figures are made. Lengths are in units of which plain text is FONT high,
 * whatever the size of the page. */
#pragma once

#include "chart/figure.h"

enum { FONT = 20, SMALLEST_FONT = 15, STROKE_SIZE = 160 };

#define MARKED_FILL "#c8d4dc"

typedef struct {
    double left, top, right, bottom;
} Bounds;

/* Generous, as the reader's font is not known. */
double svg_text_width(const char *text, double size);
void svg_text(FILE *out, double x, double y, double size, const char *anchor, const char *text);
/* Made smaller, and then cut short, until it fits in `room`. */
void svg_text_within(FILE *out, double x, double y, double size, const char *anchor,
                     const char *text, double room);
/* Centred, and reading upwards. */
void svg_text_upright(FILE *out, double x, double y, const char *text, double room);

void svg_line(FILE *out, double x1, double y1, double x2, double y2, const char *attributes);
void svg_arrow(FILE *out, double x, double y, double angle, double size, const char *colour);
/* The fill attribute, from pale yellow at 0 to dark red at 1. */
void svg_fill(FILE *out, double share);

const char *svg_colour(const Series *series);
void svg_stroke(const Series *series, char out[STROKE_SIZE]);
void svg_point(FILE *out, const Series *series, double x, double y, double radius);
