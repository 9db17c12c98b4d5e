#include "chart/figure.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

Chart *figure_add_chart(Figure *figure, const char *title, const char *x_label) {
    Chart *chart = &figure->panel[figure->panels++];
    *chart = (Chart){.x = {INFINITY, -INFINITY}, .y = {INFINITY, -INFINITY}, .cursor = NAN};
    text_format(chart->title, sizeof chart->title, "%s", title);
    text_format(chart->x_label, sizeof chart->x_label, "%s", x_label);
    return chart;
}

Series *chart_add(Chart *chart, SeriesKind kind, char glyph, int colour, const char *name) {
    Series *series = &chart->series[chart->count++];
    *series = (Series){.kind = kind, .glyph = glyph, .colour = colour};
    text_format(series->name, sizeof series->name, "%s", name);
    return series;
}

void series_set(Series *series, int count, const double *x, const double *y) {
    series->count = x && y ? count : 0;
    series->x = x;
    series->y = y;
}

void series_set_segment(Series *series, Figure *figure, Range x, Range y) {
    double *ends = pool_doubles(&figure->pool, 4);
    if (ends) {
        memcpy(ends, (double[]){x.low, x.high, y.low, y.high}, 4 * sizeof(double));
        series_set(series, 2, ends, ends + 2);
    }
}

void figure_finish(Figure *figure) {
    pool_finish(&figure->pool);
    figure->title[0] = figure->note[0] = '\0';
    figure->panels = figure->map.count = 0;
}

int series_layer(const Series *series) {
    return series->kind == SERIES_BAND     ? 0
           : series->kind == SERIES_EVENTS ? 3
           : series->kind >= SERIES_FAINT  ? 1
                                           : 2;
}

char series_glyph(int index) {
    static const char glyphs[] = "123456789abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ!?~^+=";
    return glyphs[index % (COUNT_OF(glyphs) - 1)];
}

double chart_coordinate(const Chart *chart, bool vertical, double value) {
    if (!(vertical ? chart->log_y : chart->log_x))
        return value;
    return isnan(value) ? value : log10(fmax(value, 1e-17));
}

static void include(Range *range, double value) {
    if (isfinite(value))
        *range = (Range){fmin(range->low, value), fmax(range->high, value)};
}

static Range widened(Range range) {
    if (!(range.low <= range.high))
        return (Range){0, 1};
    const double size = fmax(fabs(range.low), fabs(range.high));
    if (range.high - range.low > 1e-7 * size && size > 1e-13)
        return range;
    return size > 1e-13 ? (Range){range.low - 0.1 * size, range.high + 0.1 * size} : (Range){0, 1};
}

Range chart_range(const Chart *chart, bool vertical) {
    Range range = vertical ? chart->y : chart->x;
    for (int s = 0; !chart->fixed && s < chart->count; s++) {
        const Series *series = &chart->series[s];
        if (series->may_leave || (vertical && series->kind == SERIES_EVENTS))
            continue;
        for (int i = 0; i < series->count; i++) {
            include(&range,
                    chart_coordinate(chart, vertical, (vertical ? series->y : series->x)[i]));
            if (vertical && series->top)
                include(&range, chart_coordinate(chart, true, series->top[i]));
        }
    }
    const bool lacks_decades = floor(range.high) - ceil(range.low) < 1;
    if ((vertical ? chart->log_y : chart->log_x) && range.low <= range.high && lacks_decades)
        return (Range){floor(range.low), fmax(ceil(range.high), floor(range.low) + 1)};
    return widened(range);
}

Range heat_range(const HeatMap *heat) {
    Range range = {INFINITY, -INFINITY};
    for (int i = 0; i < heat->rows * heat->columns; i++)
        include(&range, heat->value[i]);
    return widened(range);
}

/* To a millionth of the axis, and of their own size: a third curve that dwarfs two others does not
 * make them equal. */
static bool coincide(const Chart *chart, const Series *a, const Series *b, double span) {
    if (a->kind != SERIES_LINE || b->kind != SERIES_LINE || a->count != b->count || !*a->name ||
        !*b->name)
        return false;
    double gap = 0, size = -1;
    for (int i = 0; i < a->count; i++) {
        if (a->x[i] != b->x[i] || isnan(a->y[i]) != isnan(b->y[i]))
            return false;
        const double height = chart_coordinate(chart, true, a->y[i]);
        gap = fmax(gap, fabs(height - chart_coordinate(chart, true, b->y[i])));
        size = fmax(size, fabs(height));
    }
    return size >= 0 && gap <= 1e-6 * fmin(span, fmax(size, 1e-6 * span));
}

static bool is_listed(const Legend *legend, const char *name) {
    for (int e = 0; e < legend->count; e++)
        if (strcmp(legend->entry[e].text, name) == 0)
            return true;
    return false;
}

void chart_legend(const Chart *chart, Legend *legend) {
    static const char shared[] = "#%&@$";
    const Range range = chart_range(chart, true);
    const double span = range.high - range.low;
    legend->count = 0;
    for (int s = 0; s < chart->count; s++)
        legend->glyph[s] = chart->series[s].glyph;
    for (int s = 0, groups = 0; s < chart->count; s++) {
        const Series *series = &chart->series[s];
        if (!legend->glyph[s] || !*series->name || is_listed(legend, series->name))
            continue;
        char *text = legend->entry[legend->count].text;
        int members = 1;
        text_format(text, LABEL_SIZE, "%s", series->name);
        for (int other = s + 1; other < chart->count; other++) {
            if (legend->glyph[other] && coincide(chart, series, &chart->series[other], span)) {
                legend->glyph[other] = 0;
                text_append(text, LABEL_SIZE, " = %s", chart->series[other].name);
                members++;
            }
        }
        if (members > 4)
            text_format(text, LABEL_SIZE, "%s = %d others", series->name, members - 1);
        if (members > 1 && shared[groups])
            legend->glyph[s] = shared[groups++];
        legend->entry[legend->count].series = s;
        legend->entry[legend->count++].glyph = legend->glyph[s];
    }
}

void tick_label(double coordinate, double step, bool logarithmic, char out[32]) {
    const double value = fabs(coordinate) < step / 2 ? 0 : coordinate;
    const int decimals = max_int(0, (int)ceil(-log10(step) - 1e-9));
    if (logarithmic && (value < -2.5 || value > 3.5))
        text_format(out, 32, "1e%.0f", value);
    else if (logarithmic)
        text_format(out, 32, "%g", pow(10, value));
    else if (step >= 1e5 || (step < 1e-4 && fabs(value) < 1e-2))
        text_format(out, 32, "%s", number_fit(value, 12).text);
    else
        text_format(out, 32, "%.*f", decimals, value);
}

double tick_step(Range range, double intervals, bool whole) {
    const double step = number_nice_above((range.high - range.low) / fmax(intervals, 1));
    return whole ? fmax(step, 1) : step;
}
