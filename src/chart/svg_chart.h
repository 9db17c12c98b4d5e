/* One chart in SVG, with its axes and without its legend. */
#pragma once

#include "chart/svg_pen.h"

/* `number` tells it from the figure's other charts. */
void svg_chart(FILE *out, const Chart *chart, int number, Bounds bounds, bool untitled);
