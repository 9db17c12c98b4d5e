#include "report/sweep_tables.h"

#include "base/text.h"

static int spread(int n, int shown, int count) {
    return shown > 1 ? n * (count - 1) / (shown - 1) : 0;
}

static void add_figure(TableRow *row, const Sweep *sweep, int index, double value, double margin) {
    if (isnan(value)) {
        row_add(row, !sweep->arrived[index] ? "..." : sweep_solved(sweep, index) ? "-" : "failed");
        return;
    }
    row_add_number(row, value, margin);
    if (sweep_rough(sweep, index))
        text_append(row->cell[row->cells - 1], sizeof row->cell[0], "?");
}

void table_sweep_pair(Table *table, const Sweep *sweep, Quantity quantity, int focus, int columns,
                      int rows) {
    const double *values = sweep_figures(sweep, quantity, focus),
                 *margins = sweep_margins(sweep, quantity, focus);
    char label[LABEL_SIZE];
    columns = min_int(columns, sweep->range.count);
    rows = min_int(rows, sweep->range_2.count);
    target_label(&sweep->game, sweep->range.target, label, sizeof label);
    TableRow *row = table_add_row(table, "%s", label);
    for (int c = 0; c < columns; c++)
        row_add(
            row,
            number_fit(sweep_value(&sweep->range, spread(c, columns, sweep->range.count)), 7).text);
    target_label(&sweep->game, sweep->range_2.target, label, sizeof label);
    for (int r = 0; r < rows; r++) {
        const int j = spread(r, rows, sweep->range_2.count);
        row = table_add_row(table, "%.140s %s", label, number_fit(sweep->value_2[j], 7).text);
        for (int c = 0; c < columns; c++) {
            const int index = spread(c, columns, sweep->range.count) * sweep->range_2.count + j;
            add_figure(row, sweep, index, values[index], margins[index]);
        }
    }
}

void table_sweep_corners(Table *table, const Sweep *sweep, int focus, bool filled) {
    static const char *const nouns[] = {"stock", "emission", "welfare"};
    const Game *game = &sweep->game;
    const int columns = sweep->range_2.count;
    const int points[] = {0, columns - 1, sweep->range.count / 2 * columns + columns / 2,
                          sweep->count - columns, sweep->count - 1};
    char label[LABEL_SIZE], label_2[LABEL_SIZE];
    target_label(game, sweep->range.target, label, sizeof label);
    target_label(game, sweep->range_2.target, label_2, sizeof label_2);
    TableRow *row = table_add_row(table, "%s, %s", label, label_2);
    for (int q = 0; q < QUANTITY_COUNT; q++)
        row_add(row, game->has_formulas && q != QUANTITY_WELFARE
                         ? quantity_name(game, q, quantity_focus(game, q, focus))
                         : nouns[q]);
    for (int p = 0, last = -1; filled && p < COUNT_OF(points); p++) {
        const int index = points[p];
        if (index <= last)
            continue;
        last = index;
        row = table_add_row(table, "%s, %s", number_fit(sweep->value[index], 7).text,
                            number_fit(sweep->value_2[index], 7).text);
        for (int q = 0; q < QUANTITY_COUNT; q++)
            add_figure(row, sweep, index, sweep_figures(sweep, q, focus)[index],
                       sweep_margins(sweep, q, focus)[index]);
    }
}

void table_add_pinned(Table *table, const Sweep *sweep, const Solution *pinned, int focus) {
    double margin = 0;
    if (isnan(sweep_pinned_figure(sweep, pinned, QUANTITY_WELFARE, focus, &margin)))
        return;
    TableRow *row = table_add_row(table, "pinned");
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        const double value = sweep_pinned_figure(sweep, pinned, quantity, focus, &margin);
        row_add_number(row, value, margin);
    }
}

static int count_branched(const Sweep *sweep) {
    int branched = 0;
    for (int i = 0; i < sweep->count; i++) {
        int stable = 0;
        for (int b = 0; b < sweep->branches[i].count; b++)
            stable += sweep->branches[i].branch[b].kind == BRANCH_STABLE;
        branched += stable > 1;
    }
    return branched;
}

void describe_swept(const Sweep *sweep, int focus, char *out, size_t size) {
    if (focus < 0)
        describe_sweep(sweep, out, size);
    else
        describe_sweep_table(sweep, focus, out, size);
    if (!sweep_is_pair(sweep))
        return;
    const int rough = sweep_count_rough(sweep), branched = count_branched(sweep);
    if (rough)
        text_append(out, size, " %d %s %s (?).", rough, rough == 1 ? "is" : "are",
                    sweep_doubt(sweep));
    if (branched)
        text_append(out, size, " %d ha%s several stable steady states; the one reached is shown.",
                    branched, branched == 1 ? "s" : "ve");
}
