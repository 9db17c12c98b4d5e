/* A figure as a 16:9 slide. */
#pragma once

#include "chart/figure.h"

void figure_write_svg(const Figure *figure, FILE *out);
