#include "chart/svg_pen.h"

#include <math.h>

#include "base/text.h"

/* Okabe and Ito's palette. Dashes and shapes tell the series apart in print. */
static const char *const COLOURS[SERIES_COLOURS] = {"#0072b2", "#d55e00", "#009e73",
                                                    "#cc79a7", "#e69f00", "#56b4e9"};
static const char *const DASHES[] = {"none", "14 6", "3 6", "14 6 3 6", "24 6"};

static const double LETTER_WIDTH = 0.58;

double svg_text_width(const char *text, double size) {
    return LETTER_WIDTH * size * text_width(text);
}

static void put_text(FILE *out, double x, double y, double size, const char *anchor,
                     const char *text, int columns) {
    if (!*text)
        return;
    const bool cut = text_width(text) > columns;
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%.3g\" text-anchor=\"%s\">", x, y, size,
            anchor);
    while (*text) {
        const uint32_t character = character_printable(utf8_next(&text));
        char bytes[5];
        columns -= character_width(character);
        if (cut && columns < 1)
            break;
        utf8_encode(character, bytes);
        if (character == '<' || character == '>' || character == '&' || character == '"')
            fprintf(out, "&#%u;", character);
        else
            fputs(bytes, out);
    }
    fputs(cut ? "&#8230;</text>\n" : "</text>\n", out);
}

void svg_text(FILE *out, double x, double y, double size, const char *anchor, const char *text) {
    put_text(out, x, y, size, anchor, text, text_width(text));
}

void svg_text_within(FILE *out, double x, double y, double size, const char *anchor,
                     const char *text, double room) {
    size = clamp(room / fmax(svg_text_width(text, 1), 1), fmin(size, SMALLEST_FONT), size);
    put_text(out, x, y, size, anchor, text, (int)(room / (LETTER_WIDTH * size) + 1e-6));
}

void svg_text_upright(FILE *out, double x, double y, const char *text, double room) {
    fprintf(out, "<g transform=\"translate(%.1f %.1f) rotate(-90)\">", x, y);
    svg_text_within(out, 0, 0, FONT + 2, "middle", text, room);
    fputs("</g>\n", out);
}

void svg_line(FILE *out, double x1, double y1, double x2, double y2, const char *attributes) {
    fprintf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x1, y1, x2, y2, attributes);
}

void svg_arrow(FILE *out, double x, double y, double angle, double size, const char *colour) {
    if (isfinite(angle))
        fprintf(
            out,
            "<path d=\"M-10 0H10M4 -5L10 0L4 5\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\" "
            "transform=\"translate(%.1f %.1f) rotate(%.1f) scale(%.1f)\"/>\n",
            colour, x, y, angle * 180 / M_PI, size);
}

void svg_fill(FILE *out, double share) {
    share = isnan(share) ? 0 : clamp(share, 0, 1);
    fprintf(out, "fill=\"rgb(%.0f,%.0f,%.0f)\"", 255 - 75 * share * share, 247 - 215 * share,
            205 - 175 * share);
}

const char *svg_colour(const Series *series) {
    return COLOURS[series->colour % SERIES_COLOURS];
}

/* A line drawn with '*' is alone in its chart, and needs no dashes. */
void svg_stroke(const Series *series, char out[STROKE_SIZE]) {
    const char *colour = svg_colour(series);
    if (series->kind == SERIES_BAND) { /* the stroke is the legend's swatch */
        text_format(out, STROKE_SIZE, "stroke=\"%s\" stroke-width=\"16\" stroke-opacity=\"0.2\"",
                    colour);
        return;
    }
    const bool faint = series->kind == SERIES_FAINT, thin = series->kind >= SERIES_THIN;
    const char *dashes = series->kind == SERIES_EVENTS ? "2 4"
                         : faint || thin || series->glyph == '*'
                             ? "none"
                             : DASHES[series->colour % COUNT_OF(DASHES)];
    text_format(out, STROKE_SIZE,
                "fill=\"none\" stroke=\"%s\" stroke-width=\"%g\" stroke-dasharray=\"%s\"",
                faint  ? "#aaa"
                : thin ? "#222"
                       : colour,
                faint  ? 2
                : thin ? 1.2
                       : 4,
                dashes);
}

void svg_point(FILE *out, const Series *series, double x, double y, double radius) {
    static const char *const shapes[] = {"M-1 0A1 1 0 0 0 1 0A1 1 0 0 0 -1 0Z",
                                         "M-.9 -.9H.9V.9H-.9Z", "M0 -1.3L1.2 .9H-1.2Z",
                                         "M0 -1.3L1.3 0L0 1.3L-1.3 0Z", "M0 1.3L1.2 -.9H-1.2Z"};
    fprintf(out,
            "<path d=\"%s\" transform=\"translate(%.1f %.1f) scale(%.1f)\" fill=\"%s\" "
            "stroke=\"#fff\" stroke-width=\"%g\"/>\n",
            shapes[series->colour % COUNT_OF(shapes)], x, y, radius, svg_colour(series),
            radius > 5 ? 0.14 : 0);
}
