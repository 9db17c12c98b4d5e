/* The scale of a chart's vertical axis, for a given number of rows. */
#pragma once

#include "chart/figure.h"

typedef struct {
    Range range;  /* of the first and last rows' centres */
    double step;  /* between ticks */
    double digit; /* the last decimal place that a tick's label needs */
} Axis;

/* The scale that spreads the data over most of the rows, with each tick exactly on one. */
Axis axis_fit(const Chart *chart, int rows);
/* Returns how many ticks the range holds. */
int first_tick(Range range, double step, double *value);
