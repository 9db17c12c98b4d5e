#include "chart/ends.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

enum { FEWEST_DIGITS = 3, MOST_DIGITS = 4, SHORTEST_NAME = 2 };

static bool reaches_edge(const Chart *chart, const Series *series, Range x) {
    const int last = series->count - 1;
    return series->kind == SERIES_LINE && last > 0 && isfinite(series->y[last]) &&
           chart_coordinate(chart, false, series->x[last]) >= x.high - 0.01 * (x.high - x.low);
}

/* A value near zero gets no more decimals than the axis can show. */
static void write_number(EndLabel *label, const Chart *chart, Range y, int digits) {
    const double size = fmax(fabs(label->value), fmax(fabs(y.low), fabs(y.high)) / 5);
    const int decimals = digits - 1 - (int)floor(log10(size));
    const double value = fabs(label->value) < 0.5 * pow(10, -decimals) ? 0 : label->value;
    if (chart->log_y)
        text_format(label->number, sizeof label->number, "%.0e", label->value);
    else if (decimals > 6 || decimals < -3)
        text_format(label->number, sizeof label->number, "%.*g", digits, value);
    else
        text_format(label->number, sizeof label->number, "%.*f", max_int(decimals, 0), value);
}

/* With one more digit if that tells two of them apart. Returns the width. */
static int write_numbers(Ends *ends, const Chart *chart) {
    const Range y = chart_range(chart, true);
    int width = 0;
    for (int digits = FEWEST_DIGITS, ties = 1; ties && digits <= MOST_DIGITS; digits++) {
        ties = 0;
        for (EndLabel *label = ends->label; label < ends->label + ends->count; label++) {
            write_number(label, chart, y, digits);
            width = max_int(width, (int)strlen(label->number));
            ties += label > ends->label && strcmp(label->number, label[-1].number) == 0 &&
                    label[-1].value - label->value > 1e-4 * fabs(label->value);
        }
    }
    return width;
}

/* "Player 1 = Player 5" becomes "P1=P5". Empty where even that is too wide. Returns whether
 * every name is whole. */
static bool abridge(const char *text, int width, char out[LABEL_SIZE]) {
    int members = 1;
    for (const char *at = text; (at = strstr(at, " = ")); at++)
        members++;
    const int each = (width + 1) / members - 1;
    bool whole_names = each >= SHORTEST_NAME;
    out[0] = '\0';
    for (const char *at = text; each >= SHORTEST_NAME && *at;) {
        const char *end = strstr(at, " = ");
        char whole[LABEL_SIZE], cut[LABEL_SIZE];
        text_format(whole, sizeof whole, "%.*s", (int)(end ? (size_t)(end - at) : strlen(at)), at);
        shorten_name(whole, each, cut, sizeof cut);
        whole_names &= text_width(whole) <= each;
        text_append(out, LABEL_SIZE, "%s%s", cut, end ? "=" : "");
        at = end ? end + 3 : "";
    }
    return whole_names;
}

static bool stands_for_all(const Chart *chart, const Legend *legend, int series) {
    int hidden = 0;
    for (int s = 0; s < chart->count; s++) {
        if (s != series && legend->glyph[s] && chart->series[s].kind == SERIES_LINE)
            return false;
        hidden += !legend->glyph[s];
    }
    return hidden > 0;
}

static void insert(Ends *ends, const EndLabel *label) {
    int at = ends->count++;
    for (; at > 0 && ends->label[at - 1].value < label->value; at--)
        ends->label[at] = ends->label[at - 1];
    ends->label[at] = *label;
}

void ends_drop(Ends *ends) {
    ends->count = ends->width = 0;
    memset(ends->named, 0, sizeof ends->named);
}

void ends_plan(Ends *ends, const Chart *chart, const Legend *legend, int columns) {
    const Range x = chart_range(chart, false);
    ends_drop(ends);
    for (int e = 0; !chart->fixed && e < legend->count; e++) {
        const Series *series = &chart->series[legend->entry[e].series];
        if (!reaches_edge(chart, series, x))
            continue;
        EndLabel label = {legend->entry[e].series, series->y[series->count - 1],
                          legend->entry[e].glyph};
        text_format(label.name, sizeof label.name, "%s", legend->entry[e].text);
        insert(ends, &label);
    }
    const int bare = 4 + write_numbers(ends, chart), room = columns - bare;
    if (room < 0)
        ends->count = 0;
    for (EndLabel *label = ends->label; label < ends->label + ends->count; label++) {
        char whole[LABEL_SIZE];
        memcpy(whole, label->name, sizeof whole);
        ends->named[label->series] = text_width(whole) <= room;
        if (!ends->named[label->series])
            ends->named[label->series] = abridge(whole, room, label->name);
        if (!ends->named[label->series] && stands_for_all(chart, legend, label->series) &&
            room >= 3)
            text_format(label->name, sizeof label->name, "all");
        ends->width = max_int(ends->width, bare + text_width(label->name));
    }
}

/* Each on its own row, in order, and as near to its line as the others allow: a run of labels
 * that touch is centred on their lines. */
static void spread(const Ends *ends, const Plot *plot, int *row) {
    const int height = plot->area.height;
    double wanted[MAX_SERIES];
    for (int i = 0; i < ends->count; i++) {
        const PlotPoint end = plot_position(plot, plot->x.high, ends->label[i].value);
        wanted[i] = clamp(end.y, 0, height - 1) - i;
        double sum = 0;
        for (int first = i; first >= 0; first--) {
            sum += wanted[first];
            const int top =
                clamp_int((int)floor(sum / (i - first + 1) + 0.5), 0, height - ends->count);
            for (int j = first; j <= i; j++)
                row[j] = top + j;
            if (first == 0 || row[first - 1] < row[first])
                break;
        }
    }
}

void ends_draw(const Ends *ends, const Plot *plot, Area area) {
    int row[MAX_SERIES] = {0};

    spread(ends, plot, row);
    for (int i = 0; i < ends->count; i++) {
        const EndLabel *label = &ends->label[i];
        const double y = plot_position(plot, plot->x.high, label->value).y;
        const Role role = series_ink(&plot->chart->series[label->series]);
        const int beyond = y < -0.5 ? '^' : y > plot->area.height - 0.5 ? 'v' : ' ';
        area_text(area, 1, row[i], role, "%c%c%s", label->glyph, beyond, label->name);
        area_text_right(area, ends->width, row[i], ROLE_STRONG, label->number);
    }
}
