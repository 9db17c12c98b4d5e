/* Results as plain text with charts. */
#pragma once

#include "report/tables.h"

typedef struct {
    FILE *out;
    int width;
    Style style;
    bool failed; /* memory ran out, so something is missing */
} Page;

void page_paragraph(Page *page, const char *text);
void page_table(Page *page, const Table *table);
void page_figure(Page *page, const Figure *figure, int height);

/* With a verification, the checks take the place of the charts. */
void text_solution(Page *page, const Solution *solution, const Verification *verification);
void text_comparison(Page *page, const Comparison *comparison);
void text_sweep(Page *page, const Sweep *sweep);
