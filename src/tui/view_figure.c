/* The figure of each view, or the reason why there is none. */
#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "tui/app.h"

const char *const VIEW_NAMES[] = {"Paths", "Convergence", "Rules", "Compare",
                                  "Sweep", "Map",         "Beat"};

View view_shown(const App *app) {
    const bool slow = app_running(app, JOB_SOLVE) &&
                      clock_seconds() - app->jobs.started > (app_solution(app) ? 0.25 : 0.05);
    return slow && app->view == VIEW_PATHS ? VIEW_CONVERGENCE : app->view;
}

int view_sample(const App *app) {
    const int last = app_solution(app)->path.count - 1;
    if (app->moment < 0)
        return app->view == VIEW_MAP ? last : -1;
    return (int)lround(app->moment * last);
}

static bool obstruct(App *app, const char *cause, const char *detail) {
    text_format(app->obstacle, sizeof app->obstacle, "%s%s%s", cause, detail, *detail ? "." : "");
    return false;
}

/* Whether a job's result is there to be drawn. */
static bool available(App *app, JobKind kind) {
    const JobResult *result = app_result(app, kind);
    const Solution *solution = result->solution;
    const bool present = solution || result->comparison || result->sweep || result->departure;
    if (app->jobs.plan_error.kind)
        return obstruct(app, "This cannot be solved: ", app->jobs.plan_error.message);
    if (!present && app_fresh(app, kind))
        return obstruct(app, "This cannot be solved: ", result->error.message);
    if (solution && !solution_converged(solution) && app_fresh(app, kind))
        return obstruct(app, "The solve failed: ", solution->attempt.message);
    if (!present || (solution && !solution_converged(solution)))
        return obstruct(
            app, app_running(app, app->jobs.running) ? "Solving..." : "Press s to solve.", "");
    return true;
}

static Emphasis emphasis(const App *app) {
    return (Emphasis){app->focus, app->isolated, true};
}

/* An axis that rescaled with every nudge would hide the movement, so it holds until the curves
 * leave it or use little of it. */
static void hold_axes(App *app) {
    for (int p = 0; p < app->figure.panels; p++) {
        Chart *chart = &app->figure.panel[p];
        const Range data = chart_range(chart, true);
        const Range both = {fmin(app->held[p].low, data.low), fmax(app->held[p].high, data.high)};
        const bool holds = app->held[p].high > app->held[p].low &&
                           data.high - data.low > 0.55 * (both.high - both.low);
        chart->y = app->held[p] = holds ? both : data;
    }
}

static void build_paths(App *app) {
    const Solution *solution = app_solution(app);
    figure_set_title(&app->figure, &solution->game, "", solution);
    figure_paths(&app->figure, &solution->game, &solution->path, app->pinned, "pinned",
                 emphasis(app));
    for (int p = 0; view_sample(app) >= 0 && p < app->figure.panels; p++)
        app->figure.panel[p].cursor = solution->path.time[view_sample(app)];
    hold_axes(app);
}

static void build_convergence(App *app) {
    const Trace *trace = &app->jobs.trace;
    const Game *game = app_game(app);
    const Plan *plan = &app->jobs.plan;
    const bool paper = plan->stop == STOP_PAPER && plan->method->sweeps;
    figure_set_title(&app->figure, game, "convergence", NULL);
    Chart *chart =
        figure_add_chart(&app->figure, paper ? "Change in value" : "Residual", "iteration");
    chart->log_y = true;
    double *residuals = pool_doubles(&app->figure.pool, (size_t)trace->players * TRACE_SAMPLES);
    for (int e = 0; residuals && e < trace->players * trace->count; e++)
        residuals[e] = trace->residual[e / trace->count][e % trace->count];
    if (residuals && trace->players == game->players)
        chart_add_quantity(chart, game, QUANTITY_WELFARE, emphasis(app), trace->count,
                           trace->iteration, residuals);
    else if (trace->players == 1)
        series_set(chart_add(chart, SERIES_LINE, '*', 0, "planner"), trace->count, trace->iteration,
                   residuals);
    series_set_segment(chart_add(chart, SERIES_FAINT, '-', 0, "tolerance"), &app->figure,
                       (Range){0, fmax(4, trace->iteration[trace->count - 1])},
                       (Range){plan->tolerance, plan->tolerance});
}

static void build_rules(App *app) {
    const Solution *solution = app_solution(app);
    const int states = solution->game.states;
    Portrait portrait = app->portrait;
    portrait.kind = states == 1 ? max_int(portrait.kind, PORTRAIT_RULE_LINE) : (int)portrait.kind;
    portrait.focus = min_int(app->focus, solution->game.controls - 1);
    portrait.across %= states;
    portrait.up = portrait.up % states == portrait.across ? (portrait.across + 1) % states
                                                          : portrait.up % states;
    const char *obstacle = portrait_obstacle(solution, portrait.kind);
    if (obstacle)
        text_format(app->obstacle, sizeof app->obstacle, "%s Press m for another picture.",
                    obstacle);
    else
        figure_portrait(&app->figure, solution, portrait);
}

/* On a small screen the myopic stock would press the other three into one line. */
static void build_comparison(App *app) {
    const Comparison *comparison = app_result(app, JOB_COMPARE)->comparison;
    figure_comparison(&app->figure, comparison, emphasis(app));
    Chart *stock = &app->figure.panel[1];
    if (stock->count == CONCEPT_COUNT)
        stock->series[CONCEPT_MYOPIC].may_leave = app->height < 40 && !app->zoomed;
}

static void build_beat(App *app) {
    const DepartureResult *result = app_result(app, JOB_DEPART)->departure;
    const Solution *solution = result->solution;
    if (result->attempt.outcome) {
        obstruct(app, "No figures: ", result->attempt.message);
        return;
    }
    figure_set_title(&app->figure, &solution->game, "one player deviates", solution);
    figure_paths(&app->figure, &solution->game, &result->path, solution, "before", emphasis(app));
}

static void build(App *app, View view) {
    const JobKind kind = view_job(view);
    if (view == VIEW_CONVERGENCE && app->jobs.trace.count)
        build_convergence(app);
    else if (view == VIEW_SWEEP && !app->range.count)
        obstruct(app,
                 "A sweep solves the game for a range of values of one number.\n\nMove to that "
                 "number on the left, and press f.",
                 "");
    else if (view == VIEW_MAP && app_game(app)->has_formulas)
        obstruct(app, "The map does not apply to a model of formulas, which has no regions.", "");
    else if ((view == VIEW_BEAT && !available(app, JOB_SOLVE)) || !available(app, kind))
        return;
    else if (view == VIEW_PATHS)
        build_paths(app);
    else if (view == VIEW_RULES)
        build_rules(app);
    else if (view == VIEW_COMPARE)
        build_comparison(app);
    else if (view == VIEW_SWEEP)
        figure_add_sweep(&app->figure, app_result(app, kind)->sweep, app->swept, emphasis(app));
    else if (view == VIEW_MAP)
        figure_map(&app->figure, app_solution(app), view_sample(app), emphasis(app));
    else if (view == VIEW_BEAT)
        build_beat(app);
}

const Figure *view_figure(App *app) {
    if (app->figure_stale) {
        figure_finish(&app->figure);
        app->obstacle[0] = '\0';
        build(app, view_shown(app));
    }
    app->figure_stale = !app->figure.panels || view_shown(app) != app->view;
    return &app->figure;
}
