/* Figures as character cells. */
#pragma once

#include "chart/figure.h"

/* Panels go one above the other, or side by side in an area that is wide and low. */
void figure_draw(const Figure *figure, Area area);
void chart_draw(const Chart *chart, Area area);

/* For the files of this folder. */

/* A chart's plotting area; the ranges are those of the first and last cells' centres. */
typedef struct {
    const Chart *chart;
    Area area;
    Range x, y;
} Plot;

/* In cells from the top left cell's centre. Far-off points are pulled in to just outside. */
typedef struct {
    double x, y;
} PlotPoint;

/* NaN for a point that has no place. */
PlotPoint plot_position(const Plot *plot, double x, double y);
void plot_strokes(const Plot *plot, const Series *series);
/* Puts a line's glyph on it, so that it can be told without colour: from that share of the width
 * on, at the first cell that it has to itself. */
void plot_tag(const Plot *plot, const Legend *legend, int index, double share);
void plot_series(const Plot *plot, const Series *series, char glyph);
void plot_heat(const Plot *plot);
void map_draw(const Map *map, Area area);
/* A character of the shading ramp, for a share from 0 to 1. */
uint32_t shade_character(Style style, double share);

/* How a series with that glyph looks, in a plot and in its legend. */
uint32_t series_character(const Series *series, char glyph, Style style);
Role series_ink(const Series *series);
