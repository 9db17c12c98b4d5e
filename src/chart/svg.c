#include "chart/svg.h"

#include <math.h>

#include "base/number.h"
#include "base/text.h"

enum { WIDTH = 1280, HEIGHT = 720, TOP = 130, BOTTOM = 560, MAX_LINE_POINTS = 1200 };

/* Okabe and Ito's palette. Dashes tell the lines apart in print. */
static const char *const COLOURS[SERIES_COLOURS] = {"#0072b2", "#d55e00", "#009e73",
                                                    "#cc79a7", "#e69f00", "#56b4e9"};
static const char *const DASHES[] = {"none", "14 6", "3 6", "14 6 3 6", "24 6"};

typedef struct {
    FILE *out;
    const Chart *chart;
    double left, right;
    Range x, y;
} Frame;

static void put_text(FILE *out, double x, double y, int size, const char *anchor,
                     const char *text) {
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%d\" text-anchor=\"%s\">", x, y, size,
            anchor);
    while (*text) {
        const uint32_t character = character_printable(utf8_next(&text));
        char bytes[5];
        utf8_encode(character, bytes);
        if (character == '<' || character == '>' || character == '&' || character == '"')
            fprintf(out, "&#%u;", character);
        else
            fputs(bytes, out);
    }
    fputs("</text>\n", out);
}

static void put_line(FILE *out, double x1, double y1, double x2, double y2,
                     const char *attributes) {
    fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x1, y1, x2, y2, attributes);
}

static void put_arrow(FILE *out, double x, double y, double angle, double size,
                      const char *colour) {
    if (isfinite(angle))
        fprintf(
            out,
            "<path d=\"M-10 0H10M4 -5L10 0L4 5\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\" "
            "transform=\"translate(%.1f %.1f) rotate(%.1f) scale(%.1f)\"/>\n",
            colour, x, y, angle * 180 / M_PI, size);
}

/* From pale yellow to dark red. */
static void put_fill(FILE *out, double share) {
    share = isnan(share) ? 0 : clamp(share, 0, 1);
    fprintf(out, "fill=\"rgb(%.0f,%.0f,%.0f)\"", 255 - 75 * share * share, 247 - 215 * share,
            205 - 175 * share);
}

static double across(const Frame *frame, double coordinate) {
    return frame->left + (frame->right - frame->left) * (coordinate - frame->x.low) /
                             (frame->x.high - frame->x.low);
}

static double down(const Frame *frame, double coordinate) {
    return BOTTOM - (BOTTOM - TOP) * (coordinate - frame->y.low) / (frame->y.high - frame->y.low);
}

static void put_ticks(const Frame *frame, bool vertical) {
    const Range range = vertical ? frame->y : frame->x;
    const bool logarithmic = vertical ? frame->chart->log_y : frame->chart->log_x;
    const double step = tick_step(range, 7, logarithmic), first = ceil(range.low / step - 1e-6);
    const char *grid = "stroke=\"#000\" stroke-opacity=\"0.12\"";
    for (int i = 0; (first + i) * step <= range.high + 1e-6 * step; i++) {
        const double tick = (first + i) * step, x = across(frame, tick), y = down(frame, tick);
        char label[32];
        tick_label(tick, step, logarithmic, label);
        if (vertical) {
            put_line(frame->out, frame->left, y, frame->right, y, grid);
            put_text(frame->out, frame->left - 10, y + 7, 20, "end", label);
        } else {
            put_line(frame->out, x, TOP, x, BOTTOM, grid);
            put_text(frame->out, x, BOTTOM + 28, 20, "middle", label);
        }
    }
}

static void stroke_attributes(const Series *series, char *out, size_t size) {
    const char *colour = COLOURS[series->colour % SERIES_COLOURS];
    if (series->kind == SERIES_BAND) { /* the stroke is the legend's swatch */
        text_format(out, size, "stroke=\"%s\" stroke-width=\"16\" stroke-opacity=\"0.2\"", colour);
        return;
    }
    const bool faint = series->kind == SERIES_FAINT, thin = series->kind >= SERIES_THIN;
    const char *dashes = series->kind == SERIES_EVENTS ? "2 4"
                         : faint || thin               ? "none"
                                                       : DASHES[series->colour % COUNT_OF(DASHES)];
    text_format(out, size,
                "fill=\"none\" stroke=\"%s\" stroke-width=\"%g\" stroke-dasharray=\"%s\"",
                faint  ? "#aaa"
                : thin ? "#222"
                       : colour,
                faint  ? 2
                : thin ? 1.2
                       : 4,
                dashes);
}

static void put_point(FILE *out, const Series *series, double x, double y) {
    fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"7\" fill=\"%s\" stroke=\"#fff\"/>\n", x, y,
            COLOURS[series->colour % SERIES_COLOURS]);
}

static void put_band(const Frame *frame, const Series *series) {
    fprintf(frame->out, "<path fill=\"%s\" fill-opacity=\"0.2\" d=\"",
            COLOURS[series->colour % SERIES_COLOURS]);
    for (int n = 0, drawn = 0; n < 2 * series->count; n++) {
        const int i = n < series->count ? n : 2 * series->count - 1 - n;
        const double x = across(frame, series->x[i]),
                     y = down(frame, (n == i ? series->y : series->top)[i]);
        if (isfinite(x + y))
            fprintf(frame->out, "%c%.1f %.1f", drawn++ ? 'L' : 'M', x, y);
    }
    fputs("\"/>\n", frame->out);
}

static void put_events(const Frame *frame, const Series *series) {
    char attributes[128];
    stroke_attributes(series, attributes, sizeof attributes);
    for (int i = 0; i < series->count; i++) {
        const double x = across(frame, series->x[i]);
        put_line(frame->out, x, TOP + 18, x, BOTTOM, attributes);
        put_text(frame->out, x, TOP + 14, 16, "middle", (char[]){series->glyph, '\0'});
    }
}

static void put_series(const Frame *frame, const Series *series) {
    const bool line = series->kind != SERIES_POINTS && series->kind != SERIES_ARROWS;
    const int stride = line ? 1 + series->count / MAX_LINE_POINTS : 1;
    char attributes[128];
    stroke_attributes(series, attributes, sizeof attributes);
    if (line)
        fprintf(frame->out, "<path %s stroke-linejoin=\"round\" d=\"", attributes);
    bool joined = false;
    for (int i = 0; i < series->count; i++) {
        const double x = across(frame, chart_coordinate(frame->chart, false, series->x[i]));
        const double y = down(frame, chart_coordinate(frame->chart, true, series->y[i]));
        if (!isfinite(x + y)) {
            joined = false;
        } else if (series->kind == SERIES_POINTS) {
            put_point(frame->out, series, x, y);
        } else if (series->kind == SERIES_ARROWS) {
            put_arrow(frame->out, x, y,
                      atan2(down(frame, series->dy[i]) - down(frame, 0),
                            across(frame, series->dx[i]) - across(frame, 0)),
                      1, "#888");
        } else if (i % stride == 0 || i == series->count - 1) {
            fprintf(frame->out, "%c%.1f %.1f", joined ? 'L' : 'M', x, y);
            joined = true;
        }
    }
    if (line)
        fputs("\"/>\n", frame->out);
}

static void put_heat(const Frame *frame) {
    enum { SCALE_STEPS = 20 };
    const HeatMap *heat = &frame->chart->heat;
    const Range range = heat_range(heat);
    const double width = (frame->right - frame->left) / heat->columns,
                 height = (double)(BOTTOM - TOP) / heat->rows;
    for (int i = 0; i < heat->rows * heat->columns; i++) {
        const int row = i / heat->columns;
        fprintf(frame->out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" ",
                frame->left + i % heat->columns * width, BOTTOM - (row + 1) * height, width + 1,
                height + 1);
        if (heat->marked && heat->marked[i])
            fputs("fill=\"#c8d4dc\"", frame->out);
        else
            put_fill(frame->out, (heat->value[i] - range.low) / (range.high - range.low));
        fputs("/>\n", frame->out);
    }
    const double start = frame->right - 300;
    for (int i = 0; i < SCALE_STEPS; i++) {
        fprintf(frame->out, "<rect x=\"%.1f\" y=\"640\" width=\"11\" height=\"20\" ",
                start + 10 * i);
        put_fill(frame->out, i / (SCALE_STEPS - 1.0));
        fputs("/>\n", frame->out);
    }
    put_text(frame->out, start - 10, 657, 20, "end", number_fit(range.low, 6).text);
    put_text(frame->out, start + 210, 657, 20, "start", number_fit(range.high, 6).text);
    if (heat->marked) {
        char label[LABEL_SIZE];
        text_format(label, sizeof label, "grey: %s", heat->mark_label);
        put_text(frame->out, frame->right, 690, 20, "end", label);
    }
}

static void put_legend(const Frame *frame, const Legend *legend) {
    const int size = legend->count > 6 ? 14 : legend->count > 4 ? 17 : 20;
    double x = frame->left - 40, y = BOTTOM + 94;
    for (int e = 0; e < legend->count && y < HEIGHT; e++) {
        const Series *series = &frame->chart->series[legend->entry[e].series];
        const double width = 70 + 0.6 * size * text_width(legend->entry[e].text);
        if (x + width > frame->right + 30 && x > frame->left) {
            x = frame->left - 40;
            y += 1.3 * size;
        }
        char attributes[128];
        stroke_attributes(series, attributes, sizeof attributes);
        if (series->kind == SERIES_POINTS)
            put_point(frame->out, series, x + 30, y - 6);
        else if (series->kind == SERIES_EVENTS)
            put_text(frame->out, x + 44, y, size, "end", (char[]){series->glyph, ':', '\0'});
        else
            put_line(frame->out, x, y - 6, x + 44, y - 6, attributes);
        put_text(frame->out, x + 52, y, size, "start", legend->entry[e].text);
        x += width;
    }
}

static void put_chart(FILE *out, const Chart *chart, double left, double right) {
    Frame frame = {
        out, chart, left + 100, right - 40, chart_range(chart, false), chart_range(chart, true)};
    if (!chart->fixed) {
        const double step = tick_step(frame.y, 6, chart->log_y);
        frame.y = (Range){floor(frame.y.low / step + 1e-6) * step,
                          ceil(frame.y.high / step - 1e-6) * step};
    }
    Legend legend;
    chart_legend(chart, &legend);
    put_text(out, frame.left, TOP - 18, 26, "start", chart->title);
    put_text(out, (frame.left + frame.right) / 2, BOTTOM + 58, 22, "middle", chart->x_label);
    fprintf(out, "<g transform=\"translate(%.1f %d) rotate(-90)\">", frame.left - 68,
            (TOP + BOTTOM) / 2);
    put_text(out, 0, 0, 22, "middle", chart->y_label);
    fputs("</g>\n", out);
    if (chart->heat.value)
        put_heat(&frame);
    put_ticks(&frame, false);
    put_ticks(&frame, true);
    fprintf(out,
            "<path d=\"M%.1f %dV%dH%.1f\" fill=\"none\" stroke=\"#222\" stroke-width=\"2\"/>\n",
            frame.left, TOP, BOTTOM, frame.right);
    if (!isnan(chart->cursor))
        put_line(out, across(&frame, chart->cursor), TOP, across(&frame, chart->cursor), BOTTOM,
                 "stroke=\"#222\"");
    for (int layer = 0; layer < SERIES_LAYERS; layer++)
        for (int s = 0; s < chart->count; s++)
            if (legend.glyph[s] && series_layer(&chart->series[s]) == layer)
                (chart->series[s].kind == SERIES_BAND     ? put_band
                 : chart->series[s].kind == SERIES_EVENTS ? put_events
                                                          : put_series)(&frame, &chart->series[s]);
    put_legend(&frame, &legend);
}

static void put_map(FILE *out, const Map *map, double right) {
    const double radius = clamp(170 / sqrt(map->count) - map->count / 6.0, 10, 56);
    const int size = (int)clamp(radius / 2.2, 10, 22);
    double x[MAX_DIMS], y[MAX_DIMS];
    map_layout(map, x, y);
    for (int r = 0; r < map->count; r++) {
        x[r] = 100 + x[r] * (right - 180);
        y[r] = TOP + 40 + y[r] * (BOTTOM - TOP);
        for (int s = 0; s < r; s++) {
            const double wind = map->wind[s][r] - map->wind[r][s];
            if (map->border[r][s] > 0)
                put_line(out, x[r], y[r], x[s], y[s], "stroke=\"#999\" stroke-width=\"3\"");
            if (wind != 0)
                put_arrow(out, (x[r] + x[s]) / 2, (y[r] + y[s]) / 2,
                          atan2(wind * (y[r] - y[s]), wind * (x[r] - x[s])), 2.2, "#222");
        }
    }
    for (int r = 0; r < map->count; r++) {
        fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" stroke=\"#222\" ", x[r], y[r],
                radius);
        put_fill(out, 0.75 * map_shade(map, r));
        fputs("/>\n", out);
        char owner[16] = "";
        if (map->owner)
            text_format(owner, sizeof owner, "(%d)", map->owner[r] + 1);
        put_text(out, x[r], y[r] - radius - 6, size, "middle", owner);
        put_text(out, x[r], y[r] - 2, size, "middle", map->name[r]);
        put_text(out, x[r], y[r] + size, size - 2, "middle", number_tabular(map->value[r]).text);
    }
}

void figure_write_svg(const Figure *figure, FILE *out) {
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d "
            "%d\" "
            "font-family=\"sans-serif\" fill=\"#222\">\n<rect width=\"100%%\" height=\"100%%\" "
            "fill=\"#fff\"/>\n",
            WIDTH, HEIGHT, WIDTH, HEIGHT);
    put_text(out, WIDTH / 2.0, 58, clamp_int(2000 / (text_width(figure->title) + 1), 12, 34),
             "middle", figure->title);
    put_text(out, WIDTH - 40, TOP - 18, 20, "end", figure->note);
    const int first = figure->map.count > 0;
    const double share = (double)WIDTH / max_int(1, first + figure->panels);
    if (first)
        put_map(out, &figure->map, share);
    for (int p = 0; p < figure->panels; p++)
        put_chart(out, &figure->panel[p], (first + p) * share, (first + p + 1) * share);
    fputs("</svg>\n", out);
}
