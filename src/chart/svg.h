/* A figure as SVG: a 16:9 slide, or any size down to a journal's column. */
#pragma once

#include "chart/figure.h"

enum { SVG_LEAST_WIDTH = 240, SVG_LEAST_HEIGHT = 160, SVG_MOST_SIZE = 10000 };

typedef struct {
    int width, height; /* in pixels; 0 for a slide */
    bool untitled;     /* no title or note, and each chart's heading goes along its axis */
} SvgPage;

void figure_write_svg(const Figure *figure, FILE *out);
void figure_write_svg_page(const Figure *figure, SvgPage page, FILE *out);
