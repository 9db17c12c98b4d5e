#include "chart/svg_chart.h"

#include <math.h>

#include "base/number.h"
#include "base/text.h"

enum { MAX_LINE_POINTS = 1200, MAX_TICKS = 24, CROWD = 60, SCALE_WIDTH = 18 };

typedef struct {
    int count;
    double at[MAX_TICKS], widest;
    char label[MAX_TICKS][32];
} Ticks;

typedef struct {
    FILE *out;
    const Chart *chart;
    int number;
    double left, top, right, bottom;
    Range x, y;
} Frame;

static double across(const Frame *frame, double coordinate) {
    return frame->left + (frame->right - frame->left) * (coordinate - frame->x.low) /
                             (frame->x.high - frame->x.low);
}

static double down(const Frame *frame, double coordinate) {
    return frame->bottom - (frame->bottom - frame->top) * (coordinate - frame->y.low) /
                               (frame->y.high - frame->y.low);
}

static Ticks ticks_at(Range range, double step, bool logarithmic) {
    Ticks ticks = {0};
    const double first = ceil(range.low / step - 1e-6);
    for (int i = 0; i < MAX_TICKS && (first + i) * step <= range.high + 1e-6 * step; i++) {
        ticks.at[ticks.count++] = (first + i) * step;
        tick_label(ticks.at[i], step, logarithmic, ticks.label[i]);
        ticks.widest = fmax(ticks.widest, svg_text_width(ticks.label[i], FONT));
    }
    return ticks;
}

/* As many as have room along `length`, but two at least, or the axis would have no scale. */
static Ticks choose_ticks(Range range, double length, bool vertical, bool logarithmic, bool whole) {
    Ticks chosen = {0};
    for (int intervals = 8; intervals > 0; intervals--) {
        const double step = tick_step(range, intervals, logarithmic || whole);
        const Ticks ticks = ticks_at(range, step, logarithmic);
        if (ticks.count < 2 && chosen.count)
            break;
        chosen = ticks;
        if (length * step / (range.high - range.low) >= (vertical ? 2 * FONT : ticks.widest + FONT))
            break;
    }
    return chosen;
}

static void put_axes(const Frame *frame, const Ticks *x, const Ticks *y) {
    const char *grid = "stroke=\"#000\" stroke-opacity=\"0.12\"";
    for (int i = 0; i < y->count; i++) {
        const double at = down(frame, y->at[i]);
        svg_line(frame->out, frame->left, at, frame->right, at, grid);
        svg_text(frame->out, frame->left - 8, at + 7, FONT, "end", y->label[i]);
    }
    for (int i = 0; i < x->count; i++) {
        const double at = across(frame, x->at[i]);
        svg_line(frame->out, at, frame->top, at, frame->bottom, grid);
        svg_text(frame->out, at, frame->bottom + 27, FONT, "middle", x->label[i]);
    }
    fprintf(frame->out,
            "<path d=\"M%.1f %.1fV%.1fH%.1f\" fill=\"none\" stroke=\"#222\" stroke-width=\"2\"/>\n",
            frame->left, frame->top, frame->bottom, frame->right);
}

static void put_band(const Frame *frame, const Series *series) {
    fprintf(frame->out, "<path fill=\"%s\" fill-opacity=\"0.2\" d=\"", svg_colour(series));
    for (int n = 0, drawn = 0; n < 2 * series->count; n++) {
        const int i = n < series->count ? n : 2 * series->count - 1 - n;
        const double x = across(frame, series->x[i]),
                     y = down(frame, (n == i ? series->y : series->top)[i]);
        if (isfinite(x + y))
            fprintf(frame->out, "%c%.1f %.1f", drawn++ ? 'L' : 'M', x, y);
    }
    fputs("\"/>\n", frame->out);
}

/* A letter that would run into the one before is left out; its line stays. */
static void put_events(const Frame *frame, const Series *series) {
    char attributes[STROKE_SIZE];
    svg_stroke(series, attributes);
    for (int i = 0; i < series->count; i++) {
        const double x = across(frame, series->x[i]);
        bool clear = true;
        for (const Series *other = frame->chart->series;
             other < frame->chart->series + frame->chart->count; other++)
            for (int j = 0; other->kind == SERIES_EVENTS && j < other->count; j++)
                clear &= other->x[j] >= series->x[i] || x - across(frame, other->x[j]) > 12;
        svg_line(frame->out, x, frame->top, x, frame->bottom, attributes);
        if (clear)
            svg_text(frame->out, x, frame->top - 3, 16, "middle", (char[]){series->glyph, '\0'});
    }
}

static bool locate(const Frame *frame, const Series *series, int i, double *x, double *y) {
    *x = across(frame, chart_coordinate(frame->chart, false, series->x[i]));
    *y = down(frame, chart_coordinate(frame->chart, true, series->y[i]));
    return isfinite(*x + *y);
}

static void put_marks(const Frame *frame, const Series *series) {
    for (int i = 0; i < series->count; i++) {
        double x, y;
        if (!locate(frame, series, i, &x, &y) || x < frame->left - 1 || x > frame->right + 1 ||
            y < frame->top - 1 || y > frame->bottom + 1)
            continue;
        if (series->kind == SERIES_POINTS)
            svg_point(frame->out, series, x, y, series->count > CROWD ? 4 : 7);
        else
            svg_arrow(frame->out, x, y,
                      atan2(down(frame, series->dy[i]) - down(frame, 0),
                            across(frame, series->dx[i]) - across(frame, 0)),
                      1, "#888");
    }
}

static void put_curve(const Frame *frame, const Series *series) {
    const int stride = 1 + series->count / MAX_LINE_POINTS;
    char attributes[STROKE_SIZE];
    double x, y;
    svg_stroke(series, attributes);
    fprintf(frame->out, "<path %s clip-path=\"url(#plot%d)\" stroke-linejoin=\"round\" d=\"",
            attributes, frame->number);
    bool joined = false;
    for (int i = 0; i < series->count; i++) {
        if (!locate(frame, series, i, &x, &y)) {
            joined = false;
        } else if (i % stride == 0 || i == series->count - 1) {
            fprintf(frame->out, "%c%.1f %.1f", joined ? 'L' : 'M', x, y);
            joined = true;
        }
    }
    fputs("\"/>\n", frame->out);
    /* A point with no neighbour makes no line. */
    for (int i = 0; series->kind == SERIES_LINE && i < series->count; i++)
        if (!(i > 0 && isfinite(series->y[i - 1])) &&
            !(i + 1 < series->count && isfinite(series->y[i + 1])) &&
            locate(frame, series, i, &x, &y))
            svg_point(frame->out, series, x, y, 5);
}

static void put_all_series(const Frame *frame) {
    const Chart *chart = frame->chart;
    Legend legend;
    chart_legend(chart, &legend);
    fprintf(frame->out,
            "<clipPath id=\"plot%d\"><path d=\"M%.1f %.1fH%.1fV%.1fH%.1fZ\"/></clipPath>\n",
            frame->number, frame->left - 3, frame->top - 3, frame->right + 3, frame->bottom + 3,
            frame->left - 3);
    for (int layer = 0; layer < SERIES_LAYERS; layer++) {
        for (int s = 0; s < chart->count; s++) {
            const Series *series = &chart->series[s];
            if (!legend.glyph[s] || series_layer(series) != layer)
                continue;
            if (series->kind == SERIES_BAND)
                put_band(frame, series);
            else if (series->kind == SERIES_EVENTS)
                put_events(frame, series);
            else if (series->kind == SERIES_POINTS || series->kind == SERIES_ARROWS)
                put_marks(frame, series);
            else
                put_curve(frame, series);
        }
    }
}

/* Leaves the element open for its fill. */
static void begin_cell(FILE *out, double x, double y, double width, double height) {
    fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" ", x, y, width + 0.5,
            height + 0.5);
}

static void put_heat(const Frame *frame) {
    const HeatMap *heat = &frame->chart->heat;
    const Range range = heat_range(heat);
    const double width = (frame->right - frame->left) / heat->columns,
                 height = (frame->bottom - frame->top) / heat->rows;
    fputs("<g shape-rendering=\"crispEdges\">\n", frame->out);
    for (int i = 0; i < heat->rows * heat->columns; i++) {
        const int row = i / heat->columns;
        const bool marked = heat->marked && heat->marked[i];
        if (!marked && isnan(heat->value[i]))
            continue;
        begin_cell(frame->out, frame->left + i % heat->columns * width,
                   frame->bottom - (row + 1) * height, width, height);
        if (marked)
            fputs("fill=\"" MARKED_FILL "\"", frame->out);
        else
            svg_fill(frame->out, (heat->value[i] - range.low) / (range.high - range.low));
        fputs("/>\n", frame->out);
    }
    fputs("</g>\n", frame->out);
}

static void put_heat_scale(const Frame *frame, const Ticks *ticks) {
    enum { STEPS = 40 };
    Frame scale = *frame;
    scale.y = heat_range(&frame->chart->heat);
    const double x = frame->right + 14, height = (frame->bottom - frame->top) / STEPS;
    fputs("<g shape-rendering=\"crispEdges\">\n", frame->out);
    for (int i = 0; i < STEPS; i++) {
        begin_cell(frame->out, x, frame->bottom - (i + 1) * height, SCALE_WIDTH, height);
        svg_fill(frame->out, (i + 0.5) / STEPS);
        fputs("/>\n", frame->out);
    }
    fputs("</g>\n", frame->out);
    for (int i = 0; i < ticks->count; i++) {
        const double y = down(&scale, ticks->at[i]);
        svg_line(frame->out, x + SCALE_WIDTH, y, x + SCALE_WIDTH + 4, y, "stroke=\"#222\"");
        svg_text(frame->out, x + SCALE_WIDTH + 7, y + 7, FONT, "start", ticks->label[i]);
    }
}

/* With a little room, so that no curve runs along the frame unless it is at zero. */
static Range padded(Range range) {
    const double room = 0.04 * (range.high - range.low);
    return (Range){range.low >= 0 && range.low < room ? 0 : range.low - room, range.high + room};
}

void svg_chart(FILE *out, const Chart *chart, int number, Bounds bounds, bool untitled) {
    const bool heat = chart->heat.value != NULL;
    const bool headed = !untitled;
    const char *y_label = *chart->y_label || headed ? chart->y_label : chart->title;
    const char *scale_label = heat && !headed ? chart->title : "";
    Frame frame = {out,
                   chart,
                   number,
                   .top = bounds.top + (headed ? 46 : 12),
                   .bottom = bounds.bottom - 65,
                   .x = chart_range(chart, false),
                   .y = chart_range(chart, true)};
    frame.bottom = fmax(frame.bottom, frame.top + FONT);
    if (!chart->fixed)
        frame.y = padded(frame.y);
    const double height = frame.bottom - frame.top, middle = (frame.top + frame.bottom) / 2;
    const double upright_room = 2 * (middle - bounds.top);
    const Ticks y = choose_ticks(frame.y, height, true, chart->log_y, false);
    const Ticks shades =
        heat ? choose_ticks(heat_range(&chart->heat), height, true, false, false) : (Ticks){0};
    frame.left = bounds.left + (*y_label ? 34 : 4) + 1.1 * y.widest + 8;
    frame.right = bounds.right - (heat ? SCALE_WIDTH + 24 + 1.1 * shades.widest : 0) -
                  (*scale_label ? 32 : 0);
    const Ticks x =
        choose_ticks(frame.x, frame.right - frame.left - FONT, false, chart->log_x, chart->whole_x);
    frame.right = fmax(fmin(frame.right, bounds.right - 0.55 * x.widest), frame.left + FONT);

    if (headed) {
        const double start =
            clamp(bounds.right - svg_text_width(chart->title, FONT + 4), bounds.left, frame.left);
        svg_text_within(out, start, frame.top - 18, FONT + 4, "start", chart->title,
                        bounds.right - start);
    }
    const double centre = (frame.left + frame.right) / 2;
    svg_text_within(out, centre, frame.bottom + 55, FONT + 2, "middle", chart->x_label,
                    2 * (bounds.right - centre));
    svg_text_upright(out, bounds.left + FONT, middle, y_label, upright_room);
    if (heat) {
        put_heat(&frame);
        put_heat_scale(&frame, &shades);
        svg_text_upright(out, bounds.right - 6, middle, scale_label, upright_room);
    }
    put_axes(&frame, &x, &y);
    if (!isnan(chart->cursor))
        svg_line(out, across(&frame, chart->cursor), frame.top, across(&frame, chart->cursor),
                 frame.bottom, "stroke=\"#222\"");
    put_all_series(&frame);
}
