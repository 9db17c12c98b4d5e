#include "chart/table.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

TableRow *table_add_row(Table *table, const char *format, ...) {
    table->rows = min_int(table->rows + 1, MAX_TABLE_ROWS);
    TableRow *row = &table->row[table->rows - 1];
    *row = (TableRow){0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(row->label, sizeof row->label, format, arguments);
    va_end(arguments);
    return row;
}

void row_add(TableRow *row, const char *text) {
    text_format(row->cell[row->cells++], sizeof row->cell[0], "%s", text);
}

static void add_figure(TableRow *row, const char *text) {
    row->on_point[row->cells] = *text && !strchr(text, 'e');
    row_add(row, text);
}

void row_add_number(TableRow *row, double value, double margin) {
    add_figure(row, isnan(value) ? "" : number_known(value, margin).text);
}

void row_add_change(TableRow *row, double change, double margin) {
    const NumberText number = number_known(change, margin);
    const bool vague = number.text[0] == '~', has_sign = fabs(change) > fmax(margin, 1e-11);
    char text[40] = "";
    if (vague && !has_sign)
        text_format(text, sizeof text, "~0");
    else if (!isnan(change))
        text_format(text, sizeof text, "%s%s%s", vague ? "~" : "",
                    has_sign && change > 0 ? "+" : "", number.text + vague);
    add_figure(row, text);
}

/* The decimal point and what follows it. */
static int fraction_width(const TableRow *row, int column) {
    const char *point = row->on_point[column] ? strchr(row->cell[column], '.') : NULL;
    return point ? (int)strlen(point) : 0;
}

static int padding(const TableRow *row, int column, const int *fraction) {
    return row->on_point[column] ? fraction[column] - fraction_width(row, column) : 0;
}

/* Marks `height` rows: the heading, those that stay, and those nearest to a selected one. */
static void choose_rows(const Table *table, int height, bool *shown) {
    bool any_selected = false;
    for (int r = 0; r < table->rows; r++) {
        shown[r] = r == 0 || table->row[r].stays;
        height -= shown[r];
        any_selected |= table->row[r].selected;
    }
    /* The offsets run 0, 1, -1, 2, since a row's change comes after it. */
    for (int turn = 0; height > 0 && turn < 2 * table->rows; turn++) {
        const int offset = turn % 2 ? (turn + 1) / 2 : -turn / 2;
        for (int r = 0; height > 0 && r < table->rows; r++) {
            const int near = r + offset;
            const bool centre = any_selected ? table->row[r].selected : r == 0;
            if (centre && near >= 0 && near < table->rows && !shown[near]) {
                shown[near] = true;
                height--;
            }
        }
    }
}

typedef struct {
    int width[MAX_TABLE_COLUMNS], fraction[MAX_TABLE_COLUMNS];
    int labels, cells, columns;
} Widths;

static Widths measure(const Table *table) {
    Widths widths = {0};
    for (const TableRow *row = table->row; row < table->row + table->rows; row++)
        for (int c = 0; c < row->cells; c++)
            widths.fraction[c] = max_int(widths.fraction[c], fraction_width(row, c));
    for (const TableRow *row = table->row; row < table->row + table->rows; row++) {
        widths.labels = max_int(widths.labels, text_width(row->label));
        widths.columns = max_int(widths.columns, row->cells);
        for (int c = 0; c < row->cells; c++)
            widths.width[c] = max_int(widths.width[c],
                                      text_width(row->cell[c]) + padding(row, c, widths.fraction));
    }
    for (int c = 0; c < widths.columns; c++)
        widths.cells += widths.width[c];
    return widths;
}

int table_width(const Table *table) {
    const Widths widths = measure(table);
    return widths.labels + widths.cells + widths.columns;
}

void table_draw(const Table *table, Area area) {
    const Widths widths = measure(table);
    const int *width = widths.width, *fraction = widths.fraction;
    const int cells = widths.cells, columns = widths.columns;
    int labels = widths.labels;
    const int hidden = max_int(0, table->rows - area.height);
    char more[32];
    text_format(more, sizeof more, "+%d more", hidden);
    labels = max_int(labels, hidden ? text_width(more) : 0);
    const int gap = clamp_int((area.width - labels - cells) / max_int(columns, 1), 1, 3);
    labels = clamp_int(area.width - cells - gap * columns, min_int(labels, 4), labels);
    bool shown[MAX_TABLE_ROWS];
    choose_rows(table, area.height, shown);
    for (int r = 0, y = 0; r < table->rows; y += shown[r++]) {
        const TableRow *row = &table->row[r];
        if (!shown[r])
            continue;
        const Role role = y == 0 || (row->selected && hidden) ? ROLE_STRONG : ROLE_PLAIN;
        char label[TABLE_LABEL_SIZE];
        shorten_name(y == 0 && hidden ? more : row->label, labels, label, sizeof label);
        area_text(area, 0, y, role, "%s", label);
        for (int c = 0, end = labels; c < row->cells; c++) {
            end += gap + width[c];
            area_text_right(area, end - padding(row, c, fraction), y, role, row->cell[c]);
        }
    }
}
