#include "coalition/present.h"

#include <string.h>

#include "base/text.h"

const char SHARES_KEY[] = "Welfare if all join, if that player alone leaves, and after it receives "
                          "the transfer that Shapley's value implies.";

static void add_amount(TableRow *row, Amount amount) {
    if (isfinite(amount.value + amount.margin))
        row_add_number(row, amount.value, amount.margin);
    else
        row_add(row, "?");
}

/* To no more places than the value that it leads to. */
static void add_transfer(TableRow *row, Amount transfer, double value) {
    const double resolution = transfer.value == 0 ? 0 : 1e-6 * fabs(value);
    if (isfinite(transfer.value + transfer.margin))
        row_add_change(row, transfer.value, fmax(transfer.margin, resolution));
    else
        row_add(row, "?");
}

enum { SHARE_COLUMNS = 5 };

/* From that column on. */
static void fill_shares(Table *table, const Coalitions *all, int first, int selected) {
    static const char *const headings[] = {"Nash", "all join", "leaves", "Shapley", "transfer"};
    table->rows = 0;
    TableRow *row = table_add_row(table, "welfare");
    for (int c = first; c < SHARE_COLUMNS; c++)
        row_add(row, headings[c]);
    for (int i = 0; i < all->game.players; i++) {
        const Amount amounts[SHARE_COLUMNS - 1] = {
            all->coalition[1].value[i], all->coalition[all->everyone].value[i],
            value_after_switch(all, all->everyone, i), all->shapley[i]};
        row = table_add_row(table, "%s", all->game.player_name[i]);
        row->selected = i == selected;
        for (int c = first; c < SHARE_COLUMNS - 1; c++)
            add_amount(row, amounts[c]);
        add_transfer(row, all->transfer[i], all->shapley[i].value);
    }
}

/* With a gap before each, and the decimal points lined up. */
static int cells_width(const Table *table) {
    int total = 0;
    for (int c = 0; c < table->row[0].cells; c++) {
        int whole = 0, fraction = 0, widest = 0;
        for (const TableRow *row = table->row; row < table->row + table->rows; row++) {
            const int length = text_width(row->cell[c]), before = (int)strcspn(row->cell[c], ".");
            widest = max_int(widest, length);
            whole = max_int(whole, row->on_point[c] ? before : 0);
            fraction = max_int(fraction, row->on_point[c] ? length - before : 0);
        }
        total += 1 + max_int(widest, whole + fraction);
    }
    return total;
}

void table_shares(Table *table, const Coalitions *all, int width, int selected) {
    enum { LEAST_LABEL_WIDTH = 6 };
    for (int first = 0; first < SHARE_COLUMNS; first++) {
        fill_shares(table, all, first, selected);
        if (cells_width(table) + LEAST_LABEL_WIDTH <= width)
            return;
    }
}

static const char *fate(const Coalition *coalition) {
    if (coalition->leavers)
        return coalition->joiners ? "both" : "shrinks";
    return coalition->joiners                           ? "grows"
           : coalition_stable(coalition) == FINDING_YES ? "stable"
                                                        : "?";
}

void table_coalitions(Table *table, const Coalitions *all, int width, int first, int count,
                      int selected) {
    enum { CELLS_WIDTH = 20 };
    TableRow *row = table_add_row(table, "  %d of %u", selected + 1, all->everyone);
    row_add(row, "worth");
    row_add(row, "fate");
    for (int n = first; n < min_int(first + count, (int)all->everyone); n++) {
        const Coalition *coalition = &all->coalition[all->ranked[n]];
        char label[MEMBERS_LABEL_SIZE];
        members_label(&all->game, coalition->members, width - CELLS_WIDTH, label);
        row = table_add_row(table, "%c %s", n == selected ? '>' : ' ', label);
        add_amount(row, coalition->worth);
        row_add(row, fate(coalition));
    }
}

static Amount total_welfare(const Coalitions *all, const Coalition *coalition) {
    (void)all;
    return coalition->total;
}

static Amount temptation(const Coalitions *all, const Coalition *coalition) {
    Amount most = {-INFINITY, 0};
    for (int i = 0; i < all->game.players; i++) {
        if (!is_member(coalition->members, i))
            continue;
        const Amount outside = value_after_switch(all, coalition->members, i);
        most.value = worse(most.value, outside.value - coalition->value[i].value);
        most.margin = worse(most.margin, outside.margin + coalition->value[i].margin);
    }
    return most;
}

/* A point for each coalition; the stable come last, to be drawn on top. */
static void add_points(Figure *figure, Chart *chart, const Coalitions *all,
                       Amount (*measure)(const Coalitions *, const Coalition *)) {
    static const struct {
        const char *name;
        char glyph;
        int colour;
    } kinds[] = {[FINDING_NO] = {"not stable", 'x', 1},
                 [FINDING_UNDECIDED] = {"undecided", '?', 2},
                 [FINDING_YES] = {"stable", 'O', 0}};
    double *x = pool_doubles(&figure->pool, all->everyone);
    double *y = pool_doubles(&figure->pool, all->everyone);
    chart->x = (Range){0.5, all->game.players + 0.5};
    chart->whole_x = true;
    for (int kind = 0; x && y && kind < COUNT_OF(kinds); kind++) {
        int count = 0;
        for (Members members = 1; members <= all->everyone; members++) {
            const Amount amount = measure(all, &all->coalition[members]);
            if (coalition_stable(&all->coalition[members]) != (Finding)kind ||
                !isfinite(amount.value + amount.margin))
                continue;
            x[count] = member_count(members);
            y[count++] = amount.value;
        }
        if (count)
            series_set(chart_add(chart, SERIES_POINTS, kinds[kind].glyph, kinds[kind].colour,
                                 kinds[kind].name),
                       count, x, y);
        x += count;
        y += count;
    }
}

void figure_coalitions(Figure *figure, const Coalitions *all) {
    text_format(figure->title, sizeof figure->title, "%s%s", all->game.title,
                *all->game.title ? ": coalitions" : "Coalitions");
    if (all->failed)
        text_format(figure->note, sizeof figure->note, "%d of %d solves failed", all->failed,
                    all->solves);
    else if (all->worst.trust < TRUST_GOOD)
        text_format(figure->note, sizeof figure->note, "%s", rating_in_words(all->worst).text);
    add_points(figure, figure_add_chart(figure, "Total welfare", "members"), all, total_welfare);
    Chart *chart = figure_add_chart(figure, "Most gained by leaving", "members");
    add_points(figure, chart, all, temptation);
    series_set_segment(chart_add(chart, SERIES_FAINT, '.', 0, ""), figure, chart->x, (Range){0, 0});
}

static void put_sentences(Page *page, const Coalitions *all) {
    char text[SUMMARY_SIZE];
    const double discount = game_setting(&all->game, SETTING_DISCOUNT);
    page_paragraph(page, all->game.title);
    describe_timing_range((double[]){discount, discount}, (double[]){all->step, all->step}, text,
                          sizeof text);
    fprintf(page->out,
            "Game:     %s\nMethod:   %u coalitions from %d solves, each against the rest acting "
            "alone\nTrust:    %s\n\n",
            text, all->everyone, all->solves,
            all->failed ? "none for some coalitions" : rating_in_words(all->worst).text);
    describe_stability(all, text);
    page_paragraph(page, text);
    describe_grand_coalition(all, text);
    page_paragraph(page, text);
    if (*all->advice) {
        text_format(text, sizeof text, "Next: %s.", all->advice);
        page_paragraph(page, text);
    }
}

/* The rest of a line that has reached `indent`, and more lines if need be. */
static void put_values(Page *page, const Coalition *coalition, int indent) {
    for (int i = 0, x = indent; coalition->members >> i; i++) {
        if (!is_member(coalition->members, i))
            continue;
        const NumberText value = amount_text(coalition->value[i]);
        if (x > indent && x + 1 + text_width(value.text) > page->width) {
            fprintf(page->out, "\n%*s", indent, "");
            x = indent;
        }
        fprintf(page->out, " %s", value.text);
        x += 1 + text_width(value.text);
    }
    fputc('\n', page->out);
}

static void put_list(Page *page, const Coalitions *all) {
    enum { LONGEST_WHOLE_LIST = 63, SHORT_LIST = 12, WIDEST_LABEL = 32, FIGURES_WIDTH = 29 };
    const Game *game = &all->game;
    const int count = all->everyone <= LONGEST_WHOLE_LIST ? (int)all->everyone : SHORT_LIST;
    char label[MEMBERS_LABEL_SIZE],
        text[SUMMARY_SIZE] =
            "\nInternal: no member gains by leaving. External: no outsider gains by joining.";
    const bool named = members_label(game, all->everyone, WIDEST_LABEL, label);
    const int width = max_int(text_width(label), text_width("members"));
    fprintf(page->out, "\n%-*s %10s internal external members' welfare\n", width, "members",
            "worth");
    for (int n = 0; n < count; n++) {
        const Coalition *coalition = &all->coalition[all->ranked[n]];
        members_label(game, coalition->members, WIDEST_LABEL, label);
        fprintf(page->out, "%s%*s %10s %8s %8s", label, width - text_width(label), "",
                amount_text(coalition->worth).text, finding_word(coalition->internal),
                finding_word(coalition->external));
        put_values(page, coalition, width + FIGURES_WIDTH);
    }
    if (!named)
        text_append(text, sizeof text, " Players are numbered in the order of the table above.");
    if (count < (int)all->everyone)
        text_append(text, sizeof text,
                    " These are the first %d, the stable foremost; --format csv lists all %u.",
                    count, all->everyone);
    page_paragraph(page, text);
}

void text_coalitions(Page *page, const Coalitions *all) {
    enum { CHART_HEIGHT = 26 };
    put_sentences(page, all);
    Table table;
    table.rows = 0;
    table_shares(&table, all, 2 * TABLE_LABEL_SIZE, -1);
    page_table(page, &table);
    page_paragraph(page, SHARES_KEY);
    put_list(page, all);
    Figure figure = {0};
    figure_coalitions(&figure, all);
    page_figure(page, &figure, CHART_HEIGHT);
    figure_finish(&figure);
}
