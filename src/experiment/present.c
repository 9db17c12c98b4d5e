#include "experiment/present.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "report/csv.h"

static const char *method_label(MethodId method) {
    return method == METHOD_VALUE_ITERATION ? "Chebyshev" : METHOD_NAMES[method];
}

static int panel_of(const Experiment *experiment, const Run *run) {
    return experiment->kind == EXPERIMENT_NODES ? run->players - 3 : run->nonlinear;
}

static int by_series_then_time(const void *left, const void *right) {
    const Run *a = left, *b = right;
    if (a->nonlinear != b->nonlinear || a->method != b->method)
        return a->nonlinear != b->nonlinear ? a->nonlinear - b->nonlinear
                                            : (int)a->method - (int)b->method;
    return (a->seconds > b->seconds) - (a->seconds < b->seconds);
}

/* The runs that the table and the chart show: for `error`, the envelopes. */
static int select_runs(const Experiment *experiment, Run *shown) {
    int count = 0;
    for (int i = 0; i < experiment->count; i++)
        if (experiment->kind != EXPERIMENT_ERROR || experiment->run[i].on_envelope)
            shown[count++] = experiment->run[i];
    if (experiment->kind == EXPERIMENT_ERROR)
        qsort(shown, (size_t)count, sizeof(Run), by_series_then_time);
    return count;
}

void experiment_figure(Figure *figure, const Experiment *experiment) {
    static const char *const titles[EXPERIMENT_COUNT][MAX_PANELS] = {
        {"Error, the paper's game", "Error, with reaction 0.5"},
        {"Seconds, 3 players", "Seconds, 4 players"},
        {"Seconds, 3 players at degree 7"}};
    static const char *const x_labels[] = {"seconds", "nodes", "blocks"};
    const ExperimentKind kind = experiment->kind;
    Run shown[MAX_RUNS];
    const int count = select_runs(experiment, shown);
    double *x = pool_doubles(&figure->pool, MAX_RUNS), *y = pool_doubles(&figure->pool, MAX_RUNS);
    text_format(figure->title, sizeof figure->title, "The paper's experiment: %s",
                EXPERIMENT_NAMES[kind]);
    for (int p = 0; p < MAX_PANELS && titles[kind][p]; p++) {
        Chart *chart = figure_add_chart(figure, titles[kind][p], x_labels[kind]);
        chart->log_x = true;
        chart->log_y = kind != EXPERIMENT_BLOCKS;
    }
    for (int i = 0, first = 0; x && y && i < count; i++) {
        const Run *run = &shown[i];
        x[i] = kind == EXPERIMENT_ERROR   ? run->seconds
               : kind == EXPERIMENT_NODES ? run->nodes
                                          : run->blocks;
        y[i] = !run->converged ? NAN : kind == EXPERIMENT_ERROR ? run->error : run->seconds;
        if (i + 1 < count && run[1].method == run->method &&
            panel_of(experiment, run + 1) == panel_of(experiment, run))
            continue;
        const int colour = run->method == METHOD_SPLINE ? 0 : run->method == METHOD_NEWTON ? 2 : 1;
        Chart *chart = &figure->panel[panel_of(experiment, run)];
        series_set(chart_add(chart, i > first ? SERIES_LINE : SERIES_POINTS, "SCN"[colour], colour,
                             method_label(run->method)),
                   i + 1 - first, x + first, y + first);
        first = i + 1;
    }
}

static void add_run(Table *table, const Experiment *experiment, const Run *run) {
    const bool error = experiment->kind == EXPERIMENT_ERROR;
    TableRow *row =
        table_add_row(table, "%s%s", method_label(run->method), run->nonlinear ? "*" : "");
    const double cells[] = {error ? run->step : run->players, error ? run->tolerance : run->nodes,
                            run->degree, error ? run->error : run->blocks,
                            error ? run->max_error : (double)run->iterations};
    for (int c = 0; c < COUNT_OF(cells); c++)
        row_add(row, number_fit(error ? number_round(cells[c], 2) : cells[c], 8).text);
    row_add(row, run->converged ? number_fit(number_round(run->seconds, 3), 8).text : "failed");
}

static void conclude(const Experiment *experiment, char *out, size_t size) {
    const Run *best = experiment->run;
    for (int players = 2; players <= 4; players++)
        if (!isnan(experiment_ratio(experiment, players)))
            text_append(
                out, size,
                "\n%d players: spline time / Chebyshev time = %.2f (the paper, in MATLAB: %.0f)",
                players, experiment_ratio(experiment, players), paper_ratio(players));
    for (int i = 1; i < experiment->count; i++)
        best = experiment->run[i].seconds < best->seconds ? &experiment->run[i] : best;
    if (experiment->kind == EXPERIMENT_BLOCKS)
        text_append(out, size, "\nQuickest: %d blocks of %.0f nodes.", best->blocks,
                    best->nodes / best->blocks);
    if (experiment->kind == EXPERIMENT_ERROR)
        text_append(
            out, size,
            "\n* With reaction 0.5, against Newton's method at degree 28 and the same step.");
}

void experiment_text(Page *page, const Experiment *experiment) {
    static const char *const headings[2][6] = {
        {"players", "nodes", "degree", "blocks", "sweeps", "seconds"},
        {"step", "TOL", "degree", "error", "max error", "seconds"}};
    const bool error = experiment->kind == EXPERIMENT_ERROR;
    char text[SUMMARY_SIZE];
    text_format(text, sizeof text, "Experiment %s: %d runs, on up to %d thread%s.%s",
                EXPERIMENT_NAMES[experiment->kind], experiment->count, experiment->threads,
                experiment->threads == 1 ? "" : "s",
                error ? " Shown: each method's lower convex envelope." : "");
    page_paragraph(page, text);
    Table table;
    table.rows = 0;
    TableRow *heading = table_add_row(&table, "method");
    for (int c = 0; c < 6; c++)
        row_add(heading, headings[error][c]);
    Run shown[MAX_RUNS];
    for (int i = 0, count = select_runs(experiment, shown); i < count; i++)
        add_run(&table, experiment, &shown[i]);
    page_table(page, &table);
    text[0] = '\0';
    conclude(experiment, text, sizeof text);
    page_paragraph(page, text);
    Figure figure = {0};
    experiment_figure(&figure, experiment);
    page_figure(page, &figure, 15 * figure.panels);
    figure_finish(&figure);
}

static const char *const COLUMNS[] = {"players", "reaction", "degree",    "nodes",
                                      "blocks",  "step",     "tolerance", "iterations",
                                      "seconds", "error",    "max_error"};

static double column(const Run *run, int index) {
    const double values[] = {run->players,   run->nonlinear ? 0.5 : 0,
                             run->degree,    run->nodes,
                             run->blocks,    run->step,
                             run->tolerance, (double)run->iterations,
                             run->seconds,   run->error,
                             run->max_error};
    return values[index];
}

void experiment_csv(FILE *out, const Experiment *experiment) {
    fputs("method,converged,on_envelope", out);
    for (int c = 0; c < COUNT_OF(COLUMNS); c++)
        fprintf(out, ",%s", COLUMNS[c]);
    for (const Run *run = experiment->run; run < experiment->run + experiment->count; run++) {
        fprintf(out, "\n%s,%d,%d", METHOD_NAMES[run->method], run->converged, run->on_envelope);
        for (int c = 0; c < COUNT_OF(COLUMNS); c++) {
            fputc(',', out);
            csv_number(out, column(run, c));
        }
    }
    fputc('\n', out);
}

json_t *experiment_json(const Experiment *experiment) {
    json_t *runs = json_array(), *ratios = json_array();
    for (const Run *run = experiment->run; run < experiment->run + experiment->count; run++) {
        json_t *object = json_pack("{ss sb sb}", "method", METHOD_NAMES[run->method], "converged",
                                   run->converged, "on_envelope", run->on_envelope);
        for (int c = 0; c < COUNT_OF(COLUMNS); c++)
            object =
                json_merged(object, json_pack("{so}", COLUMNS[c], json_finite(column(run, c))));
        runs = json_appended(runs, object);
    }
    for (int players = 2; players <= 4; players++)
        if (!isnan(experiment_ratio(experiment, players)))
            ratios = json_appended(ratios, json_pack("{si sf sf}", "players", players, "measured",
                                                     experiment_ratio(experiment, players), "paper",
                                                     paper_ratio(players)));
    return json_pack("{si ss si so so}", "version", JSON_VERSION, "experiment",
                     EXPERIMENT_NAMES[experiment->kind], "threads", experiment->threads, "runs",
                     runs, "spline_over_chebyshev", ratios);
}
