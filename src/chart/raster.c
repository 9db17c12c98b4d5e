/* Curves, points, arrows and shading, cell by cell. */
#include <math.h>
#include <stdlib.h>

#include "chart/plot.h"

enum { BRAILLE_BASE = 0x2800, LIGHT_SHADE = 0x2591 };

typedef struct {
    int x, y;
} Dot;

/* Draws connected dots, leaving out the corners of steps so that lines stay thin. */
typedef struct {
    const Plot *plot;
    bool braille;
    char glyph;
    Role role;
    int held;
    Dot drawn, pending;
} Pen;

static void put_dot(const Pen *pen, Dot dot) {
    static const uint32_t bits[4][2] = {{1, 8}, {2, 16}, {4, 32}, {64, 128}};
    const Area area = pen->plot->area;
    const Dot at = pen->braille ? (Dot){dot.x / 2, dot.y / 4} : dot;
    const Cell *cell = area_cell(area, at.x, at.y);
    if (!cell || dot.x < 0 || dot.y < 0)
        return;
    if (pen->braille) {
        const uint32_t old =
            (cell->character & ~0xFFU) == BRAILLE_BASE ? cell->character : BRAILLE_BASE;
        area_put(area, at.x, at.y, old | bits[dot.y % 4][dot.x % 2], pen->role);
    } else {
        area_put(area, at.x, at.y, (uint32_t)pen->glyph, pen->role);
    }
}

static void pen_visit(Pen *pen, Dot dot) {
    if (pen->held && dot.x == pen->pending.x && dot.y == pen->pending.y)
        return;
    const bool corner =
        pen->held == 2 && abs(dot.x - pen->drawn.x) == 1 && abs(dot.y - pen->drawn.y) == 1;
    if (pen->held && !corner) {
        put_dot(pen, pen->pending);
        pen->drawn = pen->pending;
    }
    pen->pending = dot;
    pen->held = min_int(pen->held + 1, 2);
}

static void pen_lift(Pen *pen) {
    if (pen->held)
        put_dot(pen, pen->pending);
    pen->held = 0;
}

static void pen_line_to(Pen *pen, Dot to) {
    const Dot from = pen->held ? pen->pending : to;
    const int steps = max_int(1, max_int(abs(to.x - from.x), abs(to.y - from.y)));
    for (int i = 1; i <= steps; i++)
        pen_visit(pen, (Dot){from.x + (int)lround((double)(to.x - from.x) * i / steps),
                             from.y + (int)lround((double)(to.y - from.y) * i / steps)});
}

/* In cells from the top left, or in braille dots. */
static bool locate(const Plot *plot, double x, double y, bool braille, Dot *dot) {
    const PlotPoint at = plot_position(plot, x, y);
    if (isnan(at.x))
        return false;
    *dot = (Dot){(int)floor((at.x + 0.5) * (braille ? 2 : 1)),
                 (int)floor((at.y + 0.5) * (braille ? 4 : 1))};
    return true;
}

static uint32_t arrow(const Plot *plot, double dx, double dy) {
    static const uint32_t unicode[] = {0x2192, 0x2197, 0x2191, 0x2196,
                                       0x2190, 0x2199, 0x2193, 0x2198};
    const double turns =
        atan2(dy / (plot->y.high - plot->y.low), dx / (plot->x.high - plot->x.low)) / (2 * M_PI) +
        1;
    if (!isfinite(turns))
        return ' ';
    if (plot->area.canvas->style == STYLE_ASCII)
        return (uint32_t) ">^<v"[lround(4 * turns) % 4];
    return unicode[lround(8 * turns) % 8];
}

uint32_t series_character(const Series *series, char glyph, Style style) {
    return series->kind == SERIES_BAND && style != STYLE_ASCII ? LIGHT_SHADE : (uint32_t)glyph;
}

Role series_ink(const Series *series) {
    return series->kind == SERIES_FAINT || series->kind == SERIES_BAND ? ROLE_FAINT
           : series->kind == SERIES_THIN                               ? ROLE_PLAIN
           : series->kind == SERIES_EVENTS                             ? ROLE_STRONG
                                           : series_role(series->colour);
}

/* Between samples i - 1 and i. */
static double interpolate(const Series *series, const double *y, int i, double x) {
    const double share = (x - series->x[i - 1]) / (series->x[i] - series->x[i - 1]);
    return y[i - 1] + clamp(share, 0, 1) * (y[i] - y[i - 1]);
}

/* One height for each column: a jagged line would fill the cells between, and hide the rest. */
static void plot_columns(const Plot *plot, const Series *series, char glyph) {
    const Area area = plot->area;
    for (int column = 0, i = 1; series->count > 1 && column < area.width; column++) {
        const double x = plot->x.low + (plot->x.high - plot->x.low) * column / (area.width - 1);
        while (i + 1 < series->count && series->x[i] < x)
            i++;
        Dot low, high;
        if (x > series->x[i] + 1e-9 * (plot->x.high - plot->x.low) ||
            !locate(plot, x, interpolate(series, series->y, i, x), false, &low) ||
            !locate(plot, x, interpolate(series, series->top ? series->top : series->y, i, x),
                    false, &high))
            continue;
        for (int row = high.y; row <= low.y; row++)
            area_put(area, column, row, series_character(series, glyph, area.canvas->style),
                     series_ink(series));
    }
}

static void plot_events(const Plot *plot, const Series *series, char glyph) {
    for (int i = 0; i < series->count; i++) {
        Dot dot;
        if (!locate(plot, series->x[i], plot->y.high, false, &dot))
            continue;
        area_put(plot->area, dot.x, 0, (uint32_t)glyph, series_ink(series));
        for (int row = 1; row < plot->area.height; row++) {
            const Cell *cell = area_cell(plot->area, dot.x, row);
            if (cell && cell->character == ' ')
                area_glyph(plot->area, dot.x, row, GLYPH_VERTICAL, ROLE_FAINT);
        }
    }
}

void plot_series(const Plot *plot, const Series *series, char glyph) {
    if (series->kind >= SERIES_BAND) {
        (series->kind == SERIES_EVENTS ? plot_events : plot_columns)(plot, series, glyph);
        return;
    }
    const bool braille = plot->area.canvas->style == STYLE_BRAILLE && series->kind == SERIES_LINE;
    /* Among arrows or shading, strokes would be lost. */
    if (series->kind == SERIES_LINE && !braille && !plot->chart->fixed) {
        plot_strokes(plot, series);
        return;
    }
    Pen pen = {plot, braille, glyph, series_ink(series)};
    Dot dot;
    for (int i = 0; i < series->count; i++) {
        if (!locate(plot, series->x[i], series->y[i], braille, &dot))
            pen_lift(&pen);
        else if (series->kind == SERIES_ARROWS)
            area_put(plot->area, dot.x, dot.y, arrow(plot, series->dx[i], series->dy[i]),
                     ROLE_FAINT);
        else if (series->kind == SERIES_POINTS)
            area_put(plot->area, dot.x, dot.y, (uint32_t)glyph, pen.role);
        else
            pen_line_to(&pen, dot);
    }
    pen_lift(&pen);
}

uint32_t shade_character(Style style, double share) {
    static const char ascii[] = ".:-=+*#%@";
    static const uint32_t blocks[] = {0xB7, 0x2591, 0x2592, 0x2593, 0x2588};
    const int levels = style == STYLE_ASCII ? COUNT_OF(ascii) - 1 : COUNT_OF(blocks);
    if (isnan(share))
        return '?';
    const int level = (int)clamp(share * levels, 0, levels - 1);
    return style == STYLE_ASCII ? (uint32_t)ascii[level] : blocks[level];
}

void plot_heat(const Plot *plot) {
    const HeatMap *heat = &plot->chart->heat;
    const Range range = heat_range(heat);
    const Area area = plot->area;
    for (int y = 0; y < area.height; y++) {
        for (int x = 0; x < area.width; x++) {
            const long row = lround((heat->rows - 1.0) * (area.height - 1 - y) / (area.height - 1));
            const long at =
                row * heat->columns + lround((heat->columns - 1.0) * x / (area.width - 1));
            const double share = (heat->value[at] - range.low) / (range.high - range.low);
            if (heat->marked && heat->marked[at])
                area_put(area, x, y, (uint32_t)heat->mark, ROLE_FAINT);
            else
                area_put(area, x, y, shade_character(area.canvas->style, share), ROLE_PLAIN);
        }
    }
}
