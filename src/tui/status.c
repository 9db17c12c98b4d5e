#include "tui/status.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "tui/heading.h"

typedef struct {
    const char *word;
    Role role;
} Status;

static Status current_status(const App *app) {
    const JobResult *result = jobs_result(&app->jobs, JOB_SOLVE);
    if (jobs_working(&app->jobs))
        return (Status){"solving", ROLE_STRONG};
    if (app->jobs.cancelled)
        return (Status){"cancelled", ROLE_WARNING};
    if (!jobs_fresh(&app->jobs, JOB_SOLVE))
        return (Status){result->solution || result->error.kind ? "stale" : "press s to solve",
                        ROLE_WARNING};
    return jobs_solution(&app->jobs) ? (Status){"converged", ROLE_GOOD}
                                     : (Status){"failed", ROLE_WARNING};
}

void status_draw_title(const App *app, Area line) {
    const Game *game = app_game(app);
    const Solution *solution = jobs_solution(&app->jobs);
    const Status status = current_status(app);
    const bool converged = status.role == ROLE_GOOD,
               poor = solution && solution_digits(solution) < FEWEST_GOOD_DIGITS;
    char time[48] = "", accuracy[48] = "";
    if (converged || jobs_working(&app->jobs))
        text_format(
            time, sizeof time, " %s",
            number_duration(converged ? solution->seconds : clock_seconds() - app->jobs.started)
                .text);
    if (converged)
        text_format(accuracy, sizeof accuracy, ", %s%s", solution_accuracy(solution).text,
                    poor && solution_digits(solution) ? " (poor)" : "");
    const char *method = converged ? solution->plan.method->name : METHOD_NAMES[game_method(game)];
    method = strcmp(method, accuracy + (converged ? 2 : 0)) == 0
                 ? ""
                 : method; /* "exact" once is enough */
    const char *title = *game->title ? game->title : app->files.name;
    const int start = max_int(0, line.width - 3 - text_width(method) - text_width(status.word) -
                                     text_width(time) - text_width(accuracy));
    const Area left = area_part(line, 1, 0, start - 3, 1);
    const int end = area_text(
        left,
        text_width(title) + 10 <= left.width ? area_text(left, 0, 0, ROLE_PLAIN, "chebnash  ") : 0,
        0, ROLE_STRONG, "%s", title);
    if (app_unsaved(app))
        area_put(line, 1 + min_int(end, left.width), 0, '*', ROLE_STRONG);
    int x = area_text(line, start, 0, ROLE_PLAIN, "%s  ", method);
    x = area_text(line, x, 0, status.role, "%s", status.word);
    x = area_text(line, x, 0, ROLE_PLAIN, "%s", time);
    area_text(line, x, 0, poor ? ROLE_WARNING : ROLE_PLAIN, "%s", accuracy);
}

int status_panel_height(const App *app, int available) {
    return available < 12 ? 0 : 3 + min_int(app_game(app)->players, max_int(3, available / 5));
}

static double worst_residual(const Trace *trace, int sample) {
    double worst = 0;
    for (int i = 0; i < trace->players; i++)
        worst = fmax(worst, trace->residual[i][sample]);
    return worst;
}

/* Residuals fall geometrically, so extend the line of the recent past down to the tolerance. */
static double seconds_left(const App *app) {
    const Trace *trace = app->jobs.running == JOB_SOLVE ? &app->jobs.trace : &app->jobs.progress;
    if (trace->total)
        return trace->done ? (clock_seconds() - app->jobs.started) * (trace->total - trace->done) /
                                 trace->done
                           : NAN;
    if (trace->count < 3)
        return NAN;
    const int last = trace->count - 1, earlier = 2 * last / 3;
    const double rate = log(worst_residual(trace, earlier) / worst_residual(trace, last)) /
                        (trace->seconds[last] - trace->seconds[earlier]);
    return rate > 0 ? fmax(0, log(worst_residual(trace, last) / app->jobs.plan.tolerance) / rate)
                    : NAN;
}

static void draw_progress(const App *app, Area line) {
    const Jobs *jobs = &app->jobs;
    const bool running = jobs_working(&app->jobs);
    int x = 0;
    if (running && jobs->running != JOB_SOLVE && jobs->progress.total)
        x = area_text(line, 0, 0, ROLE_PLAIN, "%s %d/%d", jobs->progress.activity,
                      jobs->progress.done, jobs->progress.total);
    else if (jobs->trace.count)
        x = area_text(line, 0, 0, ROLE_PLAIN, "iteration %.0f",
                      jobs->trace.iteration[jobs->trace.count - 1]);
    if (running && x && isfinite(seconds_left(app)))
        area_text(line, x, 0, ROLE_PLAIN, ", %s left",
                  number_duration(fmax(seconds_left(app), 0.1)).text);
}

static void draw_size(const App *app, Area line) {
    const Solution *solution = jobs_solution(&app->jobs);
    const Plan *plan =
        solution && jobs_fresh(&app->jobs, JOB_SOLVE) ? &solution->plan : &app->jobs.plan;
    if (app->jobs.plan_error.kind)
        area_text(line, 0, 0, ROLE_WARNING, "cannot be solved as set");
    else if (!method_has_grid(plan->method) && plan->method->may_not_hold &&
             plan == &app->jobs.plan)
        area_text(line, 0, 0, ROLE_PLAIN, "no grid, if %s holds", plan->method->name);
    else if (!method_has_grid(plan->method))
        area_text(line, 0, 0, ROLE_PLAIN, "no grid");
    else
        area_text(line, 0, 0, ROLE_PLAIN, "%s nodes, %s", number_fit(plan->nodes, 8).text,
                  number_bytes(plan->bytes).text);
}

static void draw_residual(const App *app, int player, Area line) {
    const Game *game = app_game(app);
    const Trace *trace = &app->jobs.trace;
    const int traced = trace->players == 1 ? 0 : player; /* one planner stands for all */
    const int label_width = FORM_LABEL_WIDTH - 2, bar = line.width - label_width - 9;
    Name name;
    shorten_name(game->player_name[player], label_width, name, sizeof name);
    area_text(line, 0, 0, player == game->owner[app->editor.focus] ? ROLE_STRONG : ROLE_PLAIN, "%s",
              name);
    if (!trace->count || traced >= trace->players)
        return;
    const double residual = trace->residual[traced][trace->count - 1];
    const double share = log(residual) / log(fmin(app->jobs.plan.tolerance, 0.1));
    area_text(line, label_width + 1, 0, ROLE_PLAIN, "%.0e", residual);
    area_fill(area_part(line, label_width + 7, 0, share > 0 ? (int)(fmin(share, 1) * bar) : 0, 1),
              GLYPH_BAR, series_role(player));
}

void status_draw_panel(const App *app, Area area) {
    const Game *game = app_game(app);
    const Area rule = area_take_top(&area, 1);
    draw_heading_rule(rule, "Residual");
    if (app->editor.first_row + app->editor.area.height < app->editor.form.count)
        area_text_right(rule, rule.width - 1, 0, ROLE_FAINT, " Tab: more fields ");
    area = area_part(area, 2, 0, area.width, area.height);
    draw_size(app, area_take_bottom(&area, 1));
    draw_progress(app, area_take_bottom(&area, 1));
    const int first = clamp_int(game->owner[app->editor.focus] - area.height / 2, 0,
                                max_int(0, game->players - area.height));
    for (int y = 0; y < area.height && first + y < game->players; y++)
        draw_residual(app, first + y, area_part(area, 0, y, area.width, 1));
}
