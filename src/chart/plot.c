/* The frame of a chart: titles, legends and axes. */
#include "chart/plot.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "chart/axis.h"
#include "chart/ends.h"

enum { MAX_LEGEND_LINES = 3, WIDEST_ENDS = 40 };

typedef struct {
    const Chart *chart;
    Legend legend;
    Ends ends;
    bool shows_legend, shows_x_labels;
    bool follows; /* another panel, whose legend has explained any sample path */
    int heading;  /* lines */
    Axis y;
} Panel;

static int label_width(const Panel *panel) {
    double tick = 0;
    int width = 0;
    for (int i = 0, count = first_tick(panel->y.range, panel->y.step, &tick); i < count; i++) {
        char label[32];
        tick_label(tick + i * panel->y.step, panel->y.digit, panel->chart->log_y, label);
        width = max_int(width, (int)strlen(label));
    }
    return width;
}

typedef struct {
    Area area;
    int x, y;
} Caret;

static void make_room(Caret *caret, int width) {
    if (caret->x > 0 && caret->x + width > caret->area.width)
        *caret = (Caret){caret->area, 0, caret->y + 1};
}

static void draw_heat_scale(const HeatMap *heat, Caret *caret) {
    enum { SAMPLES = 9 };
    const Range range = heat_range(heat);
    make_room(caret, 2 * 7 + SAMPLES + 2);
    caret->x = area_text(caret->area, caret->x, caret->y, ROLE_PLAIN, "%s ",
                         number_fit(range.low, 6).text);
    for (int i = 0; i < SAMPLES; i++)
        area_put(caret->area, caret->x++, caret->y,
                 shade_character(caret->area.canvas->style, (i + 0.5) / SAMPLES), ROLE_PLAIN);
    caret->x = area_text(caret->area, caret->x, caret->y, ROLE_PLAIN, " %s  ",
                         number_fit(range.high, 6).text);
    if (heat->marked) {
        make_room(caret, 2 + text_width(heat->mark_label));
        caret->x = area_text(caret->area, caret->x, caret->y, ROLE_PLAIN, "%c %s  ", heat->mark,
                             heat->mark_label);
    }
}

/* Returns the number of lines, so an area of no height measures them. */
static int draw_heading(const Panel *panel, Area area) {
    const Chart *chart = panel->chart;
    Caret caret = {area, area_text(area, 0, 0, ROLE_STRONG, "%s", chart->title) + 2, 0};
    if (chart->heat.value)
        draw_heat_scale(&chart->heat, &caret);
    for (int e = 0; panel->shows_legend && e < panel->legend.count; e++) {
        const Series *series = &chart->series[panel->legend.entry[e].series];
        if ((panel->follows && series->kind >= SERIES_THIN) ||
            panel->ends.named[panel->legend.entry[e].series])
            continue;
        const int width = 2 + text_width(panel->legend.entry[e].text),
                  left = panel->legend.count - e;
        if (caret.y == MAX_LEGEND_LINES - 1 && caret.x + width + (left > 1 ? 10 : 0) > area.width) {
            area_text(area, caret.x, caret.y, ROLE_FAINT, "+%d more", left);
            break;
        }
        make_room(&caret, width);
        area_put(area, caret.x, caret.y,
                 series_character(series, panel->legend.entry[e].glyph, area.canvas->style),
                 series_ink(series));
        caret.x =
            area_text(area, caret.x + 2, caret.y, ROLE_PLAIN, "%s  ", panel->legend.entry[e].text);
    }
    if (*chart->y_label)
        area_text(area, 0, ++caret.y, ROLE_STRONG, "%s", chart->y_label);
    return caret.y + 1;
}

static void draw_y_axis(const Panel *panel, Area area, int margin) {
    double tick = 0;
    area_fill(area_part(area, margin, 0, 1, area.height), GLYPH_VERTICAL, ROLE_FAINT);
    const Range range = panel->y.range;
    for (int i = 0, count = first_tick(range, panel->y.step, &tick); i < count; i++) {
        const double value = tick + i * panel->y.step;
        char label[32];
        tick_label(value, panel->y.digit, panel->chart->log_y, label);
        area_text_right(
            area, margin - 1,
            (int)lround((range.high - value) / (range.high - range.low) * (area.height - 1)),
            ROLE_PLAIN, label);
    }
}

static void draw_x_axis(const Plot *plot, Area area, int margin) {
    const Chart *chart = plot->chart;
    const int width = plot->area.width, end = margin + 1 + width;
    const double step = tick_step(plot->x, width / (chart->whole_x || width < 30 ? 4.5 : 7.0),
                                  chart->log_x || chart->whole_x);
    const bool inline_label = text_width(chart->x_label) <= 2;
    area_fill(area_part(area, margin, 0, width + 1, 1), GLYPH_HORIZONTAL, ROLE_FAINT);
    area_glyph(area, margin, 0, GLYPH_CORNER, ROLE_FAINT);
    double tick = 0;
    for (int i = 0, count = first_tick(plot->x, step, &tick), next_free = 0; i < count; i++) {
        const double value = tick + i * step;
        const int x =
            margin + 1 +
            (int)lround((value - plot->x.low) / (plot->x.high - plot->x.low) * (width - 1));
        char label[32];
        tick_label(value, step, chart->log_x, label);
        const int length = (int)strlen(label), start = min_int(x - length / 2, end - length);
        area_glyph(area, x, 0, GLYPH_TICK, ROLE_FAINT);
        if (start >= next_free)
            next_free = area_text(area, start, 1, ROLE_PLAIN, "%s", label) + 1;
    }
    if (area.height > 1 && inline_label)
        area_text(area, 0, 1, ROLE_STRONG, "%s", chart->x_label);
    else if (area.height > 1 && end + 1 + text_width(chart->x_label) <= area.width)
        area_text(area, end + 1, 0, ROLE_STRONG, "%s", chart->x_label);
    else if (area.height > 1)
        area_text(area, max_int(margin, area.width - text_width(chart->x_label) - 4), 0,
                  ROLE_STRONG, " %s ", chart->x_label);
}

static void tag_lines(const Panel *panel, const Plot *plot) {
    const Legend *legend = &panel->legend;
    int lines = 0;
    for (int e = 0; e < legend->count; e++)
        lines += panel->chart->series[legend->entry[e].series].kind == SERIES_LINE;
    if (lines == 1 && panel->ends.count)
        return;
    for (int e = 0, line = 0; e < legend->count; e++)
        if (panel->chart->series[legend->entry[e].series].kind == SERIES_LINE)
            plot_tag(plot, legend, legend->entry[e].series, 0.15 + 0.6 * line++ / lines);
}

static void draw_data(const Panel *panel, const Plot *plot) {
    const Chart *chart = panel->chart;
    if (chart->heat.value)
        plot_heat(plot);
    if (!isnan(chart->cursor)) {
        const double share = (chart->cursor - plot->x.low) / (plot->x.high - plot->x.low);
        area_fill(area_part(plot->area, (int)lround(clamp(share, 0, 1) * (plot->area.width - 1)), 0,
                            1, plot->area.height),
                  GLYPH_VERTICAL, ROLE_STRONG);
    }
    for (int layer = 0; layer < SERIES_LAYERS; layer++)
        for (int s = 0; s < chart->count; s++)
            if (panel->legend.glyph[s] && series_layer(&chart->series[s]) == layer)
                plot_series(plot, &chart->series[s], panel->legend.glyph[s]);
    tag_lines(panel, plot);
}

static void draw_panel(const Panel *panel, Area area, int rows, int margin, int gutter) {
    draw_heading(panel, area_take_top(&area, panel->heading));
    const Area body = area_take_top(&area, rows);
    const Plot plot = {panel->chart,
                       area_part(body, margin + 1, 0, area.width - margin - 1 - gutter, rows),
                       chart_range(panel->chart, false), panel->y.range};
    if (plot.area.width < 8 || plot.area.height < 2)
        return;
    draw_y_axis(panel, body, margin);
    draw_x_axis(&plot, area_take_top(&area, 1 + panel->shows_x_labels), margin);
    draw_data(panel, &plot);
    ends_draw(&panel->ends, &plot, area_part(body, area.width - gutter, 0, gutter, rows));
}

static bool same_legend(const Legend *a, const Legend *b) {
    for (int e = 0; e < a->count && a->count == b->count; e++)
        if (a->entry[e].glyph != b->entry[e].glyph ||
            strcmp(a->entry[e].text, b->entry[e].text) != 0)
            return false;
    return a->count == b->count;
}

/* Returns the rows that are left for the data. */
static int measure_frames(Panel *panels, int count, Area area) {
    int spare = area.height;
    for (Panel *panel = panels; panel < panels + count; panel++) {
        panel->heading = draw_heading(panel, area_part(area, 0, 0, area.width, 0));
        spare -= panel->heading + 1 + panel->shows_x_labels;
    }
    return spare;
}

static void draw_stack(const Chart *charts, int count, Area area) {
    Panel panels[MAX_PANELS];
    int rows[MAX_PANELS], margin = 3, gutter = 0, most_labels = 0;
    for (int p = 0; p < count; p++) {
        Panel *panel = &panels[p];
        panel->chart = &charts[p];
        chart_legend(panel->chart, &panel->legend);
        ends_plan(&panel->ends, panel->chart, &panel->legend,
                  min_int(area.width * 48 / 100, WIDEST_ENDS));
        most_labels = max_int(most_labels, panel->ends.count);
        panel->shows_legend = p == 0 || !same_legend(&panel->legend, &panels[p - 1].legend);
        panel->follows = p > 0;
        panel->shows_x_labels = p == count - 1 || charts[p].log_x || area.height > 24;
    }
    if (most_labels * count > measure_frames(panels, count, area))
        for (int p = 0; p < count; p++)
            ends_drop(&panels[p].ends);
    const int spare = measure_frames(panels, count, area);
    for (int p = 0; p < count; p++) {
        rows[p] = max_int(0, (spare + count - 1 - p) / count);
        panels[p].y = axis_fit(&charts[p], max_int(rows[p], 2));
        margin = max_int(margin, label_width(&panels[p]) + 1);
        gutter = max_int(gutter, panels[p].ends.width);
    }
    for (int p = 0; p < count; p++)
        draw_panel(&panels[p],
                   area_take_top(&area, panels[p].heading + rows[p] + 1 + panels[p].shows_x_labels),
                   rows[p], margin, gutter);
}

void chart_draw(const Chart *chart, Area area) {
    draw_stack(chart, 1, area);
}

void figure_draw(const Figure *figure, Area area) {
    if (figure->map.count) {
        const bool crowded = figure->map.count > 6 && area.height < 30;
        map_draw(&figure->map, area_take_top(&area, crowded ? area.height : area.height * 11 / 20));
    }
    if (figure->panels == 2 && area.width >= 76 && area.width > 3 * area.height &&
        area.height < 24) {
        const int half = area.width / 2;
        chart_draw(figure->panel, area_part(area, 0, 0, half - 1, area.height));
        chart_draw(figure->panel + 1, area_part(area, half + 1, 0, half, area.height));
    } else {
        draw_stack(figure->panel, figure->panels, area);
    }
}
