/* The name and last value of each line, written where it ends. */
#pragma once

#include "chart/plot.h"

typedef struct {
    int series;
    double value;
    char glyph, name[LABEL_SIZE], number[24];
} EndLabel;

typedef struct {
    int count, width;
    EndLabel label[MAX_SERIES]; /* from the highest down */
    bool named[MAX_SERIES];     /* by series: in full, so that the legend need not */
} Ends;

/* None if they need more than so many columns. */
void ends_plan(Ends *ends, const Chart *chart, const Legend *legend, int columns);
void ends_drop(Ends *ends);
/* `area` is to the right of the plot. */
void ends_draw(const Ends *ends, const Plot *plot, Area area);
