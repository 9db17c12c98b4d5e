/* What is to be drawn, apart from how: the same figure goes to cells or to SVG. */
#pragma once

#include "base/pool.h"
#include "chart/canvas.h"

enum { LABEL_SIZE = 192, MAX_PANELS = 2, MAX_SERIES = 2 * MAX_DIMS + 16 };

typedef enum {
    SERIES_LINE,
    SERIES_POINTS,
    SERIES_FAINT,  /* a line in the background; those of one name share a legend entry */
    SERIES_ARROWS, /* dx and dy give a direction at each point */
    SERIES_BAND,   /* shaded from y up to `top` */
    SERIES_THIN,   /* a line that gives way to the others */
    SERIES_EVENTS, /* the glyph marks each x; y is not used */
} SeriesKind;

/* The arrays are borrowed, or belong to the figure's pool. A NaN breaks a line. */
typedef struct {
    char name[LABEL_SIZE]; /* "" keeps it out of the legend */
    SeriesKind kind;
    char glyph;
    bool may_leave; /* the axes are not stretched to hold it */
    int colour, count;
    const double *x, *y, *dx, *dy, *top;
} Series;

typedef struct {
    double low, high;
} Range;

/* value[row * columns + column], from the lower left of the chart's ranges. */
typedef struct {
    int columns, rows;
    const double *value;
    const bool *marked; /* optional */
    const char *mark_label;
    char mark;
} HeatMap;

typedef struct {
    char title[LABEL_SIZE], x_label[LABEL_SIZE];
    char y_label[LABEL_SIZE]; /* where the title does not name the vertical axis */
    bool log_x, log_y;
    bool whole_x; /* it counts something, so ticks fall on whole numbers */
    Range x, y;   /* to show at least; with `fixed`, exactly */
    bool fixed;
    double cursor; /* a vertical line, or NaN */
    HeatMap heat;  /* none while `value` is NULL */
    int count;
    Series series[MAX_SERIES];
} Chart;

typedef struct {
    int count;
    const char *name[MAX_DIMS];
    const int *owner; /* NULL where each region is a player */
    double time, value[MAX_DIMS], largest;
    const double (*border)[MAX_DIMS], (*wind)[MAX_DIMS];
    int selected; /* or -1 */
} Map;

typedef struct {
    char title[3 * LABEL_SIZE], note[3 * LABEL_SIZE];
    int panels;
    Chart panel[MAX_PANELS];
    Map map; /* none while `count` is 0 */
    Pool pool;
} Figure;

/* Start from a zeroed figure. A series whose arrays are NULL stays empty. */
Chart *figure_add_chart(Figure *figure, const char *title, const char *x_label);
Series *chart_add(Chart *chart, SeriesKind kind, char glyph, int colour, const char *name);
void series_set(Series *series, int count, const double *x, const double *y);
/* From (x.low, y.low) to (x.high, y.high). */
void series_set_segment(Series *series, Figure *figure, Range x, Range y);
void figure_finish(Figure *figure);

/* Series are drawn from layer 0 up. */
enum { SERIES_LAYERS = 4 };
int series_layer(const Series *series);

/* 1 to 9, then letters. */
char series_glyph(int index);

/* The span of the data and of the chart's own range, in logarithms on a log axis. Never empty: a
 * span at round-off level is widened, so that it draws flat. */
Range chart_range(const Chart *chart, bool vertical);
double chart_coordinate(const Chart *chart, bool vertical, double value);
Range heat_range(const HeatMap *heat);

/* Lines that coincide are drawn once, under a glyph of their own, and named together. */
typedef struct {
    int count;
    struct {
        int series;
        char glyph, text[LABEL_SIZE];
    } entry[MAX_SERIES];
    char glyph[MAX_SERIES]; /* by series; 0 for one that another stands for */
} Legend;

void chart_legend(const Chart *chart, Legend *legend);

/* A tick's label. `step` is the spacing, which sets the number of decimals. */
void tick_label(double coordinate, double step, bool logarithmic, char out[32]);
/* 1, 2 or 5 times a power of ten, giving at most so many intervals. Decades and counts are `whole`.
 */
double tick_step(Range range, double intervals, bool whole);

/* From 0 to 1. Regions differ most tellingly near the largest stock, so the scale is cubic. */
static inline double map_shade(const Map *map, int region) {
    const double share = map->value[region] / map->largest;
    return share * share * share;
}

/* Positions in the unit square: a grid where the borders allow one, else a circle. */
void map_layout(const Map *map, double *x, double *y);
