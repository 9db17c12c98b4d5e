#include "chart/svg.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "chart/svg_chart.h"

enum { SLIDE_WIDTH = 1280, SLIDE_HEIGHT = 720, SWATCH = 40, GAP = 16 };

/* A legend as it is drawn, which may serve several charts. */
typedef struct {
    int count;
    struct {
        const Series *series; /* NULL for the marked cells of a heat map */
        char text[LABEL_SIZE];
    } entry[MAX_SERIES + 1];
} Key;

static void key_read(Key *key, const Chart *chart) {
    Legend legend;
    chart_legend(chart, &legend);
    for (key->count = 0; key->count < legend.count; key->count++) {
        key->entry[key->count].series = &chart->series[legend.entry[key->count].series];
        text_format(key->entry[key->count].text, LABEL_SIZE, "%s", legend.entry[key->count].text);
    }
    if (chart->heat.value && chart->heat.marked) {
        key->entry[key->count].series = NULL;
        text_format(key->entry[key->count++].text, LABEL_SIZE, "%s", chart->heat.mark_label);
    }
}

static bool look_alike(const Series *a, const Series *b) {
    return a && b ? a->kind == b->kind && (a->colour == b->colour || a->kind == SERIES_THIN ||
                                           a->kind == SERIES_FAINT)
                  : a == b;
}

static bool key_has(const Key *key, const Series *series, const char *text) {
    for (int e = 0; e < key->count; e++)
        if (strcmp(key->entry[e].text, text) == 0 && look_alike(key->entry[e].series, series))
            return true;
    return false;
}

static bool key_covers(const Key *key, const Key *other) {
    for (int e = 0; e < other->count; e++)
        if (!key_has(key, other->entry[e].series, other->entry[e].text))
            return false;
    return true;
}

static void key_drop_repeats(Key *key, const Key *earlier) {
    const int count = key->count;
    key->count = 0;
    for (int e = 0; e < count; e++)
        if (!key_has(earlier, key->entry[e].series, key->entry[e].text))
            memmove(&key->entry[key->count++], &key->entry[e], sizeof key->entry[e]);
}

static double swatch_width(const Series *series) {
    return series && (series->kind == SERIES_POINTS || series->kind == SERIES_EVENTS) ? SWATCH / 2.0
                                                                                      : SWATCH;
}

static void put_swatch(FILE *out, const Series *series, double x, double y, double size) {
    char attributes[STROKE_SIZE] = "stroke=\"" MARKED_FILL "\" stroke-width=\"16\"";
    if (series)
        svg_stroke(series, attributes);
    if (series && series->kind == SERIES_POINTS)
        svg_point(out, series, x + SWATCH / 4.0, y - 0.33 * size, 7);
    else if (series && series->kind == SERIES_EVENTS)
        svg_text(out, x + SWATCH / 2.0, y, size, "end", (char[]){series->glyph, ':', '\0'});
    else
        svg_line(out, x, y - 0.33 * size, x + SWATCH, y - 0.33 * size, attributes);
}

static double entry_width(const Key *key, int e, double size) {
    return swatch_width(key->entry[e].series) + 6 + svg_text_width(key->entry[e].text, size) + GAP;
}

/* In centred lines from the top of the bounds. Returns their height; without `out`, it only
 * measures. */
static double put_key(FILE *out, const Key *key, Bounds bounds, double size) {
    const double room = bounds.right - bounds.left + GAP, line = 1.3 * size;
    double y = bounds.top;
    for (int first = 0, end = 0; first < key->count; first = end) {
        double width = entry_width(key, end++, size);
        while (end < key->count && width + entry_width(key, end, size) <= room)
            width += entry_width(key, end++, size);
        y += line;
        if (out && end < key->count && y + line > bounds.bottom + 1) {
            char rest[32];
            text_format(rest, sizeof rest, "and %d more", key->count - first);
            svg_text(out, (bounds.left + bounds.right) / 2, y - 0.3 * size, size, "middle", rest);
            break;
        }
        double x = bounds.left + fmax(0, room - width) / 2;
        for (int e = first; out && e < end; x += entry_width(key, e++, size)) {
            put_swatch(out, key->entry[e].series, x, y - 0.3 * size, size);
            const double start = x + swatch_width(key->entry[e].series) + 6;
            svg_text_within(out, start, y - 0.3 * size, size, "start", key->entry[e].text,
                            bounds.right - start);
        }
    }
    return y - bounds.top;
}

static double key_height(const Key *key, Bounds bounds, double *size) {
    const double height = bounds.bottom - bounds.top;
    *size = FONT;
    while (*size > SMALLEST_FONT && put_key(NULL, key, bounds, *size) > 0.14 * height)
        --*size;
    return fmin(put_key(NULL, key, bounds, *size), fmax(0.35 * height, 1.3 * *size));
}

/* At the foot of the bounds, from which it takes `height`. */
static void place_key(FILE *out, const Key *key, Bounds *bounds, double height, double size) {
    Bounds foot = *bounds;
    bounds->bottom = foot.top = foot.bottom - height;
    put_key(out, key, foot, size);
}

static void put_map(FILE *out, const Map *map, Bounds bounds) {
    const double width = bounds.right - bounds.left, height = bounds.bottom - bounds.top;
    double x[MAX_DIMS], y[MAX_DIMS], radius = fmin(56, fmin(width, height) / 5);
    map_layout(map, x, y);
    for (int r = 0; r < map->count; r++)
        for (int s = 0; s < r; s++)
            radius = fmin(radius,
                          0.36 * hypot((x[r] - x[s]) * 0.8 * width, (y[r] - y[s]) * 0.75 * height));
    const double size = clamp(radius / 2.2, 10, 22), edge = radius + 4,
                 top = edge + (map->owner ? size : 0);
    for (int r = 0; r < map->count; r++) {
        x[r] = bounds.left + edge + x[r] * (width - 2 * edge);
        y[r] = bounds.top + top + y[r] * (height - top - edge);
        for (int s = 0; s < r; s++) {
            const double wind = map->wind[s][r] - map->wind[r][s];
            if (map->border[r][s] > 0)
                svg_line(out, x[r], y[r], x[s], y[s], "stroke=\"#999\" stroke-width=\"3\"");
            if (wind != 0)
                svg_arrow(out, (x[r] + x[s]) / 2, (y[r] + y[s]) / 2,
                          atan2(wind * (y[r] - y[s]), wind * (x[r] - x[s])), 2.2, "#222");
        }
    }
    for (int r = 0; r < map->count; r++) {
        fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" stroke=\"#222\" ", x[r], y[r],
                radius);
        svg_fill(out, 0.75 * map_shade(map, r));
        fputs("/>\n", out);
        char owner[16] = "";
        if (map->owner)
            text_format(owner, sizeof owner, "(%d)", map->owner[r] + 1);
        svg_text(out, x[r], y[r] - radius - 6, size, "middle", owner);
        svg_text_within(out, x[r], y[r] - 2, size, "middle", map->name[r], 2.6 * radius);
        svg_text(out, x[r], y[r] + size, size - 2, "middle", number_tabular(map->value[r]).text);
    }
}

/* Side by side, or one above another on an upright page. */
static Bounds share_of(Bounds bounds, int index, int count) {
    const double width = bounds.right - bounds.left + GAP,
                 height = bounds.bottom - bounds.top + GAP;
    if (height > 0.85 * width)
        return (Bounds){bounds.left, bounds.top + height * index / count, bounds.right,
                        bounds.top + height * (index + 1) / count - GAP};
    return (Bounds){bounds.left + width * index / count, bounds.top,
                    bounds.left + width * (index + 1) / count - GAP, bounds.bottom};
}

/* A legend that says all that the others do is drawn once, below them all. */
static void put_panels(FILE *out, const Figure *figure, Bounds bounds, bool untitled) {
    const int first = figure->map.count > 0, count = first + figure->panels;
    Key key[MAX_PANELS];
    double size[MAX_PANELS], height = 0;
    int shared = -1;
    for (int p = 0; p < figure->panels; p++)
        key_read(&key[p], &figure->panel[p]);
    for (int p = 0; !first && p < figure->panels; p++) {
        bool covers = true;
        for (int other = 0; other < figure->panels; other++)
            covers &= key_covers(&key[p], &key[other]);
        shared = covers ? p : shared;
    }
    if (shared >= 0) {
        const double taken = key_height(&key[shared], bounds, size);
        place_key(out, &key[shared], &bounds, taken, size[0]);
    }
    for (int p = 1; shared < 0 && p < figure->panels; p++)
        key_drop_repeats(&key[p], &key[p - 1]);
    for (int p = 0; shared < 0 && p < figure->panels; p++)
        height = fmax(height, key_height(&key[p], share_of(bounds, first + p, count), &size[p]));
    if (first)
        put_map(out, &figure->map, share_of(bounds, 0, count));
    for (int p = 0; p < figure->panels; p++) {
        Bounds own = share_of(bounds, first + p, count);
        if (shared < 0)
            place_key(out, &key[p], &own, height, size[p]);
        svg_chart(out, &figure->panel[p], p + 1, own, untitled);
    }
}

/* Whole, as a title may end with how far to trust the figure. Takes its lines from the top. */
static void put_heading(FILE *out, const char *text, double size, Bounds *bounds) {
    const double room = bounds->right - bounds->left;
    size = clamp(room / fmax(svg_text_width(text, 1), 1), fmax(0.6 * size, SMALLEST_FONT), size);
    while (*text) {
        char line[3 * LABEL_SIZE];
        text_format(line, sizeof line, "%s", text);
        while (svg_text_width(line, size) > room + 1e-6 && strrchr(line, ' '))
            *strrchr(line, ' ') = '\0';
        bounds->top += 1.3 * size;
        svg_text_within(out, bounds->left + room / 2, bounds->top - 0.35 * size, size, "middle",
                        line, room);
        text += strlen(line);
        text += strspn(text, " ");
    }
}

/* Pixels to the unit. Text shrinks more slowly than the page, to about 8 points in a column. */
static double scale_of(SvgPage page) {
    const double side =
        fmin(sqrt((double)page.width * page.height), 1.5 * min_int(page.width, page.height));
    const double share = side / sqrt(SLIDE_WIDTH * SLIDE_HEIGHT);
    return fmax(share, (1 + 2 * share) / 3);
}

void figure_write_svg_page(const Figure *figure, SvgPage page, FILE *out) {
    if (!page.width)
        page = (SvgPage){SLIDE_WIDTH, SLIDE_HEIGHT, page.untitled};
    const double width = page.width / scale_of(page), height = page.height / scale_of(page);
    const double margin = page.untitled ? 6 : clamp(fmin(width, height) / 12 - 30, 6, 30);
    Bounds bounds = {margin, margin, width - margin, height - margin};
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %g "
            "%g\" "
            "font-family=\"sans-serif\" fill=\"#222\">\n<rect width=\"100%%\" height=\"100%%\" "
            "fill=\"#fff\"/>\n",
            page.width, page.height, width, height);
    if (!page.untitled)
        put_heading(out, figure->title, clamp(height / 21, FONT + 4, 34), &bounds);
    /* A map's note is its legend. */
    if (!page.untitled || figure->map.count)
        put_heading(out, figure->note, FONT - 2, &bounds);
    bounds.top += margin - 6;
    put_panels(out, figure, bounds, page.untitled);
    fputs("</svg>\n", out);
}

void figure_write_svg(const Figure *figure, FILE *out) {
    figure_write_svg_page(figure, (SvgPage){0}, out);
}
