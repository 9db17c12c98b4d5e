/* Lines as strokes, whose height within a cell shows what whole rows cannot. */
#include <math.h>

#include "base/number.h"
#include "chart/plot.h"

/* From the top of a cell down. */
static const struct {
    int levels;
    uint32_t level[5], rising, falling, upright, pair;
} STROKES[] = {
    {3, {'\'', '-', '_'}, '/', '\\', '|', '='},
    {5, {0x23BA, 0x23BB, 0x2500, 0x23BC, 0x23BD}, 0x2571, 0x2572, 0x2502, 0x2550},
};

/* In rows a column. From here on, level strokes would look like dots. */
static const double LEAST_SLANT = 0.75;

PlotPoint plot_position(const Plot *plot, double x, double y) {
    const double across =
        (chart_coordinate(plot->chart, false, x) - plot->x.low) / (plot->x.high - plot->x.low);
    const double down =
        (plot->y.high - chart_coordinate(plot->chart, true, y)) / (plot->y.high - plot->y.low);
    if (!isfinite(across + down))
        return (PlotPoint){NAN, NAN};
    return (PlotPoint){clamp(across, -1, 2) * (plot->area.width - 1),
                       clamp(down, -1, 2) * (plot->area.height - 1)};
}

/* Two lines that pass through a cell at different heights both show, as a pair. */
static void put_level(Area area, PlotPoint at, Role role) {
    const int set = area.canvas->style != STYLE_ASCII, levels = STROKES[set].levels;
    const int x = (int)lround(at.x), y = (int)floor(at.y + 0.5);
    const Cell *cell = area_cell(area, x, y);
    if (!cell)
        return;
    const int level = min_int((int)((at.y + 0.5 - y) * levels), levels - 1);
    bool shared = cell->character == STROKES[set].pair;
    for (int other = 0; cell->role >= ROLE_SERIES && cell->role != role && other < levels; other++)
        shared |= other != level && cell->character == STROKES[set].level[other];
    area_put(area, x, y, shared ? STROKES[set].pair : STROKES[set].level[level], role);
}

static double height_at(PlotPoint from, PlotPoint to, double x) {
    return to.x == from.x ? to.y : from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x);
}

/* A shallow segment marks each column that it crosses, and a steep one each row. */
static void put_segment(Area area, PlotPoint from, PlotPoint to, Role role) {
    const int set = area.canvas->style != STYLE_ASCII;
    const double dx = to.x - from.x, dy = to.y - from.y, slack = 1e-9;
    const uint32_t slant = dx * dy < 0 ? STROKES[set].rising : STROKES[set].falling;
    if (fabs(dy) <= fabs(dx)) {
        for (int x = (int)ceil(fmin(from.x, to.x) - slack); x <= fmax(from.x, to.x) + slack; x++) {
            const PlotPoint at = {x, height_at(from, to, x)};
            if (fabs(dy) > LEAST_SLANT * fabs(dx))
                area_put(area, x, (int)floor(at.y + 0.5), slant, role);
            else
                put_level(area, at, role);
        }
        return;
    }
    for (int y = (int)ceil(fmin(from.y, to.y) - slack); y <= fmax(from.y, to.y) + slack; y++)
        area_put(area, (int)lround(from.x + dx * (y - from.y) / dy), y,
                 fabs(dy) > 5 * fabs(dx) ? STROKES[set].upright : slant, role);
}

void plot_strokes(const Plot *plot, const Series *series) {
    const Role role = series_ink(series);
    PlotPoint from = {NAN, NAN};
    for (int i = 0; i < series->count; i++) {
        const PlotPoint to = plot_position(plot, series->x[i], series->y[i]);
        if (!isnan(to.x) && isnan(from.x))
            put_level(plot->area, to, role);
        else if (!isnan(to.x))
            put_segment(plot->area, from, to, role);
        from = to;
    }
}

/* NaN where the line does not cross the column. */
static double crossing(const Plot *plot, const Series *series, int column) {
    PlotPoint from = {NAN, NAN};
    for (int i = 0; i < series->count; i++) {
        const PlotPoint to = plot_position(plot, series->x[i], series->y[i]);
        if ((from.x - column) * (to.x - column) <= 1e-9)
            return height_at(from, to, column);
        from = to;
    }
    return NAN;
}

static bool is_alone(const Plot *plot, const Series *series, const Legend *legend, int column,
                     double row) {
    const Chart *chart = plot->chart;
    for (int s = 0; s < chart->count; s++)
        if (legend->glyph[s] && chart->series[s].kind == SERIES_LINE &&
            &chart->series[s] != series &&
            floor(crossing(plot, &chart->series[s], column) + 0.5) == row)
            return false;
    return true;
}

void plot_tag(const Plot *plot, const Legend *legend, int index, double share) {
    const Series *series = &plot->chart->series[index];
    const int width = plot->area.width, first = (int)(share * width);
    for (int tried = 0; tried < 2 * width; tried++) {
        const int column = (first + tried) % width;
        const double row = floor(crossing(plot, series, column) + 0.5);
        if (row >= 0 && row < plot->area.height &&
            (tried >= width || is_alone(plot, series, legend, column, row))) {
            area_put(plot->area, column, (int)row, (uint32_t)legend->glyph[index],
                     series_ink(series));
            return;
        }
    }
}
