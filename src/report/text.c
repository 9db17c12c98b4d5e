#include "report/text.h"

#include <math.h>

#include "base/text.h"
#include "chart/plot.h"
#include "report/commitment.h"
#include "report/rests.h"

enum { CHART_HEIGHT = 26, FIELD_INDENT = 10 };

static bool open_block(Page *page, Canvas *canvas, int width, int height) {
    const bool opened = canvas_init(canvas, width, height, page->style);
    page->failed |= !opened;
    return opened;
}

static void close_block(Page *page, Canvas *canvas) {
    canvas_write(canvas, page->out);
    canvas_finish(canvas);
}

void page_paragraph(Page *page, const char *text) {
    Canvas canvas;
    if (!open_block(page, &canvas, page->width, wrapped_lines(page->width, text)))
        return;
    area_wrap(canvas_area(&canvas), ROLE_PLAIN, text);
    close_block(page, &canvas);
}

void page_table(Page *page, const Table *table) {
    Canvas canvas;
    fputc('\n', page->out);
    if (!open_block(page, &canvas, 2 * TABLE_LABEL_SIZE, table->rows)) /* never cut a name short */
        return;
    table_draw(table, canvas_area(&canvas));
    close_block(page, &canvas);
}

void page_figure(Page *page, const Figure *figure, int height) {
    Canvas canvas;
    fputc('\n', page->out);
    page->failed |= figure->pool.failed;
    if (!open_block(page, &canvas, page->width, height))
        return;
    figure_draw(figure, canvas_area(&canvas));
    close_block(page, &canvas);
}

/* A label, and beside it text that wraps under itself. Nothing if the text is empty. */
static void page_field(Page *page, const char *label, const char *text) {
    const int width = page->width - FIELD_INDENT;
    Canvas canvas;
    if (!*text || !open_block(page, &canvas, page->width, wrapped_lines(width, text)))
        return;
    const Area area = canvas_area(&canvas);
    area_text(area, 0, 0, ROLE_PLAIN, "%s:", label);
    area_wrap(area_part(area, FIELD_INDENT, 0, width, area.height), ROLE_PLAIN, text);
    close_block(page, &canvas);
}

static void page_rating(Page *page, const Game *game, Rating rating, const char *advice) {
    char text[MESSAGE_SIZE];
    text_format(text, sizeof text, "%s%s", trust_name(rating.trust),
                rating.trust == TRUST_NONE ? "; do not rely on these figures" : "");
    page_field(page, "Trust", text);
    describe_errors(game, rating.errors, text, sizeof text);
    page_field(page, "Accuracy", text);
    page_field(page, "Next", advice);
}

static void page_heading(Page *page, const Solution *solution) {
    char text[MESSAGE_SIZE];
    page_paragraph(page, solution->game.title);
    describe_timing(solution, text, sizeof text);
    page_field(page, "Game", text);
    describe_moment(solution->model, solution->point_time, solution->point_regime, text,
                    sizeof text);
    page_field(page, "Points", solution->point_count ? text : "");
}

static void summarise(Page *page, const Solution *solution) {
    char text[MESSAGE_SIZE];
    const long iterations = solution->attempt.iterations;
    page_heading(page, solution);
    describe_method(solution, text, sizeof text);
    page_field(page, "Method", text);
    text_format(text, sizeof text, "%s after %ld iteration%s, %s",
                solution_converged(solution) ? "converged" : "failed", iterations,
                iterations == 1 ? "" : "s", number_duration(solution->seconds).text);
    page_field(page, "Status", text);
    if (solution_converged(solution))
        page_rating(page, &solution->game, rating_of(solution), solution->advice);
}

static void page_commitment(Page *page, const Solution *solution, Table *table) {
    char text[MESSAGE_SIZE] = "\n";
    table->rows = 0;
    table_courses(table, solution);
    describe_courses(solution, text + 1, sizeof text - 1);
    if (table->rows) {
        page_table(page, table);
        page_paragraph(page, text);
    }
    table->rows = 0;
    table_restarts(table, solution);
    describe_restart(solution, NAN, text + 1, sizeof text - 1);
    if (table->rows) {
        page_table(page, table);
        page_paragraph(page, text);
    }
}

void text_solution(Page *page, const Solution *solution, const Verification *verification) {
    summarise(page, solution);
    if (!solution_converged(solution))
        return;
    Table table;
    table.rows = 0;
    table_solution(&table, solution, -1, NULL, -1);
    page_table(page, &table);
    page_paragraph(page, WELFARE_KEY);
    if (rests_are_several(&solution->rests)) {
        table.rows = 0;
        table_rests(&table, solution);
        page_table(page, &table);
    }
    page_commitment(page, solution, &table);
    for (int i = 0; i < solution->point_count; i++) {
        table.rows = 0;
        table_point(&table, solution, &solution->points[i]);
        page_table(page, &table);
    }
    table.rows = 0;
    table_checks(&table, solution, verification, -1);
    if (verification)
        table_add_simulated(&table, verification);
    page_table(page, &table);
    if (verification) {
        char text[SUMMARY_SIZE] = "\n";
        describe_verification(verification, text + 1, sizeof text - 1);
        page_paragraph(page, text);
        return;
    }
    Figure figure = {0};
    figure_paths(&figure, &solution->game, &solution->path, NULL, "", (Emphasis){0});
    page_figure(page, &figure, CHART_HEIGHT);
    figure_finish(&figure);
}

void text_comparison(Page *page, const Comparison *comparison) {
    char text[SUMMARY_SIZE] = "\n";
    page_heading(page, comparison->solution[CONCEPT_FEEDBACK]);
    Table table;
    table.rows = 0;
    table_comparison(&table, comparison, -1);
    TableRow *trust = table_add_row(&table, "trust"), *accuracy = table_add_row(&table, "accuracy");
    for (int n = 0; n < comparison->count; n++) {
        const Rating rating = rating_of(comparison->listed[n]);
        row_add(trust, trust_name(rating.trust));
        row_add(accuracy, isnan(rating.error) ? "-" : error_in_words(rating.error).text);
    }
    page_table(page, &table);
    page_paragraph(page, WELFARE_KEY);
    describe_comparison(comparison, text + 1, sizeof text - 1);
    page_paragraph(page, text);
    for (int n = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        text_format(text, sizeof text, "for %s, %s", solution_concept(solution)->name,
                    solution->advice);
        page_field(page, "Next", *solution->advice ? text : "");
    }
    Figure figure = {0};
    figure_comparison(&figure, comparison, (Emphasis){0});
    page_figure(page, &figure, CHART_HEIGHT);
    figure_finish(&figure);
}

void text_sweep(Page *page, const Sweep *sweep) {
    char text[SUMMARY_SIZE];
    page_paragraph(page, sweep->game.title);
    if (sweep->failed < sweep->done) {
        describe_timing_range(sweep->discount, sweep->step, text, sizeof text);
        page_field(page, "Game", text);
        page_rating(page, &sweep->game, sweep->worst, sweep->advice);
    }
    describe_sweep_table(sweep, 0, text, sizeof text);
    page_paragraph(page, text);
    Table table;
    table.rows = 0;
    table_sweep(&table, sweep, 0, 11);
    page_table(page, &table);
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
        Figure figure = {0};
        figure_add_sweep(&figure, sweep, quantity, (Emphasis){0});
        page_figure(page, &figure, CHART_HEIGHT / 2);
        figure_finish(&figure);
    }
}
