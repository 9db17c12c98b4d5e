/* The residuals of the running solve or the last, and the checks on its result. */
#include <math.h>

#include "base/text.h"
#include "tui/view/view.h"

static bool within(const Trace *trace, int sample, double tolerance) {
    for (int i = 0; i < trace->players; i++)
        if (!(trace->residual[i][sample] <= tolerance))
            return false;
    return true;
}

/* Iterations are counted on from grid to grid. Work begins anew where the residual is measured
 * again with no step between, or where it leaves a tolerance that it had met. */
static void mark_starts(Chart *chart, Figure *figure, const Trace *trace, double tolerance) {
    double *at = pool_doubles(&figure->pool, TRACE_SAMPLES);
    int count = 0;
    for (int i = 1; at && i < trace->count; i++)
        if (trace->iteration[i] == trace->iteration[i - 1] ||
            (within(trace, i - 1, tolerance) && !within(trace, i, 10 * tolerance)))
            at[count++] = trace->iteration[i];
    if (count)
        series_set(chart_add(chart, SERIES_EVENTS, 'G', 0, "new grid or restart"), count, at, at);
}

static void build(void *state, const Scene *scene, Picture *picture) {
    const Trace *trace = &scene->jobs->trace;
    (void)state;
    if (!trace->count) {
        picture_require(picture, scene, JOB_SOLVE);
        return;
    }
    const Game *game = scene->game;
    const Plan *plan = &scene->jobs->plan;
    const bool paper = plan->stop == STOP_PAPER && plan->method->sweeps;
    figure_set_title(&picture->figure, game, "convergence", NULL);
    Chart *chart =
        figure_add_chart(&picture->figure, paper ? "Change in value" : "Residual", "iteration");
    chart->log_y = chart->whole_x = true;
    double *residuals = pool_doubles(&picture->figure.pool, (size_t)trace->players * TRACE_SAMPLES);
    for (int e = 0; residuals && e < trace->players * trace->count; e++)
        residuals[e] = trace->residual[e / trace->count][e % trace->count];
    if (residuals && trace->players == game->players)
        chart_add_quantity(chart, game, QUANTITY_WELFARE, scene->emphasis, trace->count,
                           trace->iteration, residuals);
    else if (trace->players == 1)
        series_set(chart_add(chart, SERIES_LINE, '*', 0, "planner"), trace->count, trace->iteration,
                   residuals);
    series_set_segment(chart_add(chart, SERIES_FAINT, '.', 0, "tolerance"), &picture->figure,
                       (Range){0, fmax(4, trace->iteration[trace->count - 1])},
                       (Range){plan->tolerance, plan->tolerance});
    const Solution *solution = jobs_fresh(scene->jobs, JOB_SOLVE) ? scene->solution : NULL;
    if (method_has_grid(solution ? solution->plan.method : plan->method))
        mark_starts(chart, &picture->figure, trace, plan->tolerance);
}

static void annotate(const Scene *scene, int height, Caption *caption) {
    char *text = caption->text;
    const size_t size = sizeof caption->text;
    (void)height;
    const Solution *solution = jobs_result(scene->jobs, JOB_SOLVE)->solution;
    const Verification *verification = jobs_fresh(scene->jobs, JOB_VERIFY)
                                           ? jobs_result(scene->jobs, JOB_VERIFY)->verification
                                           : NULL;
    if (!solution || !jobs_fresh(scene->jobs, JOB_SOLVE))
        return;
    describe_method(solution, text, size);
    if (!solution_converged(solution)) {
        text_append(text, size, ".\nFailed: %s.", solution->attempt.message);
        return;
    }
    char part[SUMMARY_SIZE];
    table_checks(&caption->table, solution, verification, scene->emphasis.focus);
    if (verification && scene->zoomed)
        table_add_simulated(&caption->table, verification);
    describe_errors(&solution->game, solution->errors, part, sizeof part);
    text_append(text, size, ".\nTrust: %s; %s.", trust_name(solution->trust), part);
    if (scene->zoomed && describe_warnings(solution, part, sizeof part))
        text_append(text, size, "\n%s", part);
    if (verification) {
        describe_verification(verification, part, sizeof part);
        text_append(text, size, "\n%s", part);
    }
}

const View CONVERGENCE_VIEW = {
    .name = "Convergence",
    .hints = "s solve  Esc cancel  v verify  Enter edit  +/- nudge  z zoom",
    .job = JOB_SOLVE,
    .build = build,
    .caption = annotate,
    .shows_progress = true,
    .lists_warnings = true,
};
