#include "chart/table.h"

#include <math.h>
#include <stdarg.h>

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

void row_add_number(TableRow *row, double value) {
    row_add(row, isnan(value) ? "" : number_tabular(value).text);
}

void row_add_change(TableRow *row, double change) {
    char text[40] = "";
    if (!isnan(change))
        text_format(text, sizeof text, "%s%s", change >= 1e-11 ? "+" : "",
                    number_tabular(change).text);
    row_add(row, text);
}

void table_draw(const Table *table, Area area) {
    int width[MAX_TABLE_COLUMNS] = {0}, labels = 0, cells = 0, columns = 0, selected = 1,
        staying = 0;
    for (int r = table->rows - 1; r >= 0; r--) {
        const TableRow *row = &table->row[r];
        labels = max_int(labels, text_width(row->label));
        columns = max_int(columns, row->cells);
        selected = row->selected ? r : selected;
        staying += row->stays;
        for (int c = 0; c < row->cells; c++)
            width[c] = max_int(width[c], text_width(row->cell[c]));
    }
    for (int c = 0; c < columns; c++)
        cells += width[c];
    const int hidden = max_int(0, table->rows - area.height);
    char more[32];
    text_format(more, sizeof more, "+%d more", hidden);
    labels = max_int(labels, hidden ? text_width(more) : 0);
    const int gap = clamp_int((area.width - labels - cells) / max_int(columns, 1), 1, 3);
    labels = clamp_int(area.width - cells - gap * columns, min_int(labels, 4), labels);
    const int skipped = clamp_int(selected - (area.height - staying + 1) / 2, 0, hidden);
    for (int y = 0; y < min_int(area.height, table->rows); y++) {
        const TableRow *row = &table->row[y == 0                       ? 0
                                          : y >= area.height - staying ? y + hidden
                                                                       : y + skipped];
        const Role role = y == 0 || (row->selected && hidden) ? ROLE_STRONG : ROLE_PLAIN;
        char label[TABLE_LABEL_SIZE];
        shorten_name(y == 0 && hidden ? more : row->label, labels, label, sizeof label);
        area_text(area, 0, y, role, "%s", label);
        for (int c = 0, end = labels; c < row->cells; c++)
            area_text_right(area, end += gap + width[c], y, role, row->cell[c]);
    }
}
