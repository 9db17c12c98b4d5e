/* Labelled rows of short cells, aligned in columns. */
#pragma once

#include "chart/canvas.h"

enum { MAX_TABLE_ROWS = 4 * MAX_DIMS + 8, MAX_TABLE_COLUMNS = 8, TABLE_LABEL_SIZE = 160 };

typedef struct {
    char label[TABLE_LABEL_SIZE], cell[MAX_TABLE_COLUMNS][24];
    int cells;
    bool selected;
    bool stays; /* in view when the table scrolls; only for the last rows */
} TableRow;

/* Start with `rows` at zero. The first row is the heading. */
typedef struct {
    int rows;
    TableRow row[MAX_TABLE_ROWS];
} Table;

TableRow *table_add_row(Table *table, const char *format, ...) PRINTF_LIKE(2, 3);
void row_add(TableRow *row, const char *text);
/* Blank for NaN. */
void row_add_number(TableRow *row, double value);
void row_add_change(TableRow *row, double change);

/* Rows that do not fit are scrolled out of sight, keeping the selected one in view. */
void table_draw(const Table *table, Area area);
