#include "report/sweep_output.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "report/csv.h"

enum { TEXT_COLUMNS = 5, TEXT_ROWS = 7, TEXT_CHART_HEIGHT = 18 };

static void put_summary(Page *page, const Sweep *sweep) {
    char text[SUMMARY_SIZE], part[MESSAGE_SIZE];
    page_paragraph(page, sweep->game.title);
    describe_swept(sweep, sweep_is_pair(sweep) ? -1 : 0, text, sizeof text);
    page_paragraph(page, text);
    if (sweep->failed == sweep->done)
        return;
    describe_timing_range(sweep->discount, sweep->step, part, sizeof part);
    text_format(text, sizeof text, "Game: %s. Trust: %s%s. ", part, trust_name(sweep->worst.trust),
                sweep->worst.trust == TRUST_NONE ? "; do not rely on these figures" : "");
    describe_errors(&sweep->game, sweep->worst.errors, part, sizeof part);
    text_append(text, sizeof text, "Accuracy: %s.", part);
    if (*sweep->advice)
        text_append(text, sizeof text, " Next: %s.", sweep->advice);
    page_paragraph(page, text);
}

void text_swept(Page *page, const Sweep *sweep) {
    if (!sweep_is_pair(sweep) && !sweep->range.listed) {
        text_sweep(page, sweep);
        return;
    }
    Table table;
    table.rows = 0;
    put_summary(page, sweep);
    if (!sweep_is_pair(sweep)) {
        table_sweep(&table, sweep, 0, sweep->count);
        page_table(page, &table);
    }
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        Figure figure = {0};
        figure_add_swept(&figure, sweep, (SweepLook){quantity});
        page_figure(page, &figure, TEXT_CHART_HEIGHT);
        figure_finish(&figure);
        if (!sweep_is_pair(sweep))
            continue;
        table.rows = 0;
        table_sweep_pair(&table, sweep, quantity, 0, TEXT_COLUMNS, TEXT_ROWS);
        page_table(page, &table);
    }
}

/* The CSV of the second number alone, over all the points; NULL when out of memory. */
static char *rows_of_second(const Sweep *sweep) {
    char *text = NULL;
    size_t size = 0;
    Sweep *flat = malloc(sizeof *flat);
    FILE *rows = flat ? open_memstream(&text, &size) : NULL;
    bool whole = false;
    if (rows) {
        *flat = *sweep;
        flat->range = (SweepRange){sweep->range_2.target, .count = sweep->count};
        flat->value = sweep->value_2;
        csv_sweep(rows, flat);
        whole = !ferror(rows);
        whole &= fclose(rows) == 0;
    }
    free(flat);
    if (whole)
        return text;
    free(text);
    return NULL;
}

/* With two numbers, the first leads each row, and the other columns are those of one. */
bool csv_swept(FILE *out, const Sweep *sweep) {
    if (!sweep_is_pair(sweep)) {
        csv_sweep(out, sweep);
        return true;
    }
    char key[KEY_SIZE], *rows = rows_of_second(sweep);
    if (!rows)
        return false;
    target_key(&sweep->game, sweep->range.target, key);
    const char *line = rows;
    for (int index = -1; *line; index++) {
        const int length = (int)strcspn(line, "\n");
        if (index < 0)
            csv_text(out, key);
        else
            csv_number(out, sweep->value[index]);
        fprintf(out, ",%.*s\n", length, line);
        line += length + 1;
    }
    free(rows);
    return true;
}
