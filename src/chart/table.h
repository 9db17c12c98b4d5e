/* Labelled rows of short cells, aligned in columns. */
#pragma once

#include "chart/canvas.h"

/* Each state, control and player may have a row, and another for its change. */
enum { MAX_TABLE_ROWS = 6 * MAX_DIMS + 8, MAX_TABLE_COLUMNS = 8, TABLE_LABEL_SIZE = 160 };

typedef struct {
    char label[TABLE_LABEL_SIZE], cell[MAX_TABLE_COLUMNS][24];
    bool on_point[MAX_TABLE_COLUMNS]; /* lined up by its decimal point, not by its end */
    int cells;
    bool selected;
    bool stays; /* in view when the table scrolls */
} TableRow;

/* Start with `rows` at zero. The first row is the heading. */
typedef struct {
    int rows;
    TableRow row[MAX_TABLE_ROWS];
} Table;

TableRow *table_add_row(Table *table, const char *format, ...) PRINTF_LIKE(2, 3);
void row_add(TableRow *row, const char *text);
/* With the digits that `margin` leaves. Blank for NaN. */
void row_add_number(TableRow *row, double value, double margin);
/* The same with a sign, or "~0" where the margin hides even that. */
void row_add_change(TableRow *row, double change, double margin);

/* The least that cuts no label. */
int table_width(const Table *table);
/* Rows that do not fit are scrolled out of sight, keeping the selected ones in view. */
void table_draw(const Table *table, Area area);
