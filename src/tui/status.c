#include "tui/status.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "report/tables.h"
#include "tui/heading.h"
#include "tui/wait.h"

enum { PANEL_INDENT = 2, LEAST_FOR_PANEL = 12 };

typedef struct {
    const char *word;
    Role role;
    bool answered; /* there is a solution of the game as it stands */
} Status;

static Status current_status(const App *app) {
    const JobResult *result = jobs_result(&app->jobs, JOB_SOLVE);
    if (app->jobs.half_built)
        return (Status){"unfinished", ROLE_WARNING};
    if (jobs_working(&app->jobs))
        return (Status){"solving", ROLE_STRONG};
    if (app->jobs.cancelled)
        return (Status){"cancelled", ROLE_WARNING};
    if (!jobs_fresh(&app->jobs, JOB_SOLVE))
        return (Status){result->solution || result->error.kind ? "stale" : "press s to solve",
                        ROLE_WARNING};
    if (jobs_sharpening(&app->jobs))
        return (Status){"sharpening", ROLE_STRONG, jobs_solution(&app->jobs) != NULL};
    return jobs_solution(&app->jobs) ? (Status){"converged", ROLE_GOOD, true}
                                     : (Status){"failed", ROLE_WARNING};
}

void status_draw_title(const App *app, Area line) {
    const Game *game = app_game(app);
    const Solution *solution = jobs_solution(&app->jobs);
    const Status status = current_status(app);
    const bool converged = status.answered;
    const Rating rating = rating_of(solution);
    char time[48] = "", accuracy[48] = "";
    if ((converged && !jobs_sharpening(&app->jobs)) || jobs_working(&app->jobs))
        text_format(
            time, sizeof time, " %s",
            number_duration(converged ? solution->seconds : clock_seconds() - app->jobs.started)
                .text);
    if (converged)
        text_format(accuracy, sizeof accuracy, ", %s", rating_in_words(rating).text);
    const char *method = converged ? solution->plan.method->name : METHOD_NAMES[game_method(game)];
    method = strcmp(method, accuracy + (converged ? 2 : 0)) == 0
                 ? ""
                 : method; /* "exact" once is enough */
    const char *title = *game->title                                    ? game->title
                        : *app->files.path || !*app->files.preset_title ? app->files.name
                                                                        : "Untitled";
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
    area_text(line, x, 0, rating.trust < TRUST_GOOD ? ROLE_WARNING : ROLE_PLAIN, "%s", accuracy);
}

static const Solution *fresh_solution(const App *app) {
    return jobs_fresh(&app->jobs, JOB_SOLVE) ? jobs_solution(&app->jobs) : NULL;
}

/* Returns whether it fits in `width`. */
static bool write_timing(const App *app, int width, char out[MESSAGE_SIZE]) {
    const double step = app->jobs.plan.step;
    double discount[2];
    game_setting_range(app_game(app), SETTING_DISCOUNT, discount);
    if (fresh_solution(app))
        describe_timing(fresh_solution(app), out, MESSAGE_SIZE);
    else if (app->jobs.plan_error.kind)
        text_format(out, MESSAGE_SIZE, "discount %s", number_fit(discount[0], 9).text);
    else
        describe_timing_range(discount, (double[]){step, step}, out, MESSAGE_SIZE);
    char *dispensable = strstr(out, " time");
    if (dispensable && text_width(out) > width)
        *dispensable = '\0';
    return text_width(out) <= width;
}

/* All three if they fit in `width`, else the one that matters most. */
static void write_errors(const Solution *solution, int width, char out[MESSAGE_SIZE]) {
    const Errors errors = solution->errors;
    describe_errors(&solution->game, errors, out, MESSAGE_SIZE);
    if (text_width(out) > width)
        describe_errors(
            &solution->game,
            (Errors){errors.steady_state, NAN,
                     solution->settles || !isnan(solution->end_state[0]) ? NAN : errors.welfare},
            out, MESSAGE_SIZE);
}

void status_draw_terms(const App *app, Area line) {
    const Solution *solution = fresh_solution(app);
    char text[MESSAGE_SIZE];
    write_timing(app, line.width, text);
    const int x = area_text(line, 0, 0, ROLE_PLAIN, "%s", text);
    if (!solution || solution->trust == TRUST_EXACT)
        return;
    write_errors(solution, line.width - x - 2, text);
    area_text(line, x, 0, ROLE_PLAIN, "; %s", text);
}

/* Each warning gets a line before any gets a second. */
static void draw_warnings(const Solution *solution, int most_lines, Area *screen) {
    char text[SUMMARY_SIZE];
    const int count = describe_warnings(solution, text, sizeof text), width = screen->width - 1,
              wanted = count ? wrapped_lines(width, text) : 0;
    const int lines = wanted <= most_lines ? wanted : min_int(count + 1, most_lines);
    const Area area = area_part(area_take_bottom(screen, lines), 1, 0, width, lines);
    if (wanted <= most_lines) {
        area_wrap(area, ROLE_WARNING, text);
        return;
    }
    const char *line = text;
    for (int y = 0; y < lines - 1; y++, line += strcspn(line, "\n") + 1)
        area_text(area, 0, y, ROLE_WARNING, "%.*s", (int)strcspn(line, "\n"), line);
    area_text(area, 0, lines - 1, ROLE_WARNING, "%d warning%s: press 2, then z, to read in full.",
              count, count == 1 ? "" : "s");
}

static void write_long_wait(const App *app, char out[MESSAGE_SIZE]) {
    static const double FEW_SECONDS = 3;
    const Jobs *jobs = &app->jobs;
    const double seconds =
        jobs->plan_error.kind || !jobs->plan.asked.method ? NAN : wait_for_solve(jobs);
    if (!(seconds > FEW_SECONDS))
        return;
    char time[32];
    if (seconds < 100)
        text_format(time, sizeof time, "%.0f s", number_round(seconds, 1));
    else if (seconds < 3 * 86400)
        text_format(time, sizeof time, "%s", number_duration(seconds).text);
    else
        text_format(time, sizeof time, "%.0f days", number_round(seconds / 86400, 1));
    text_format(out, MESSAGE_SIZE,
                jobs_running(jobs, JOB_SOLVE)
                    ? "%s needs about %s more. A solves with method auto instead."
                    : "%s would take about %s. A solves with method auto instead.",
                jobs->plan.method->name, time);
}

static void write_cast(const App *app, char out[MESSAGE_SIZE]) {
    const Game *game = app_game(app);
    const Solution *solution = fresh_solution(app);
    if (solution && game_concept(game)->has_leader) {
        text_format(out, MESSAGE_SIZE, "%s leads.", game->player_name[game_leader(game)]);
    } else if (solution && game_bargains(game)) {
        text_format(out, MESSAGE_SIZE, "The bargain's weights:");
        for (int i = 0; i < game->players; i++)
            text_append(out, MESSAGE_SIZE, " %s %s%s", game->player_name[i],
                        number_fit(number_round(game_weight(&solution->game, i), 3), 7).text,
                        i + 1 < game->players ? "," : ".");
    }
}

static void draw_notice(const char *text, Role role, Area *screen) {
    const int width = screen->width - 1, lines = *text ? min_int(wrapped_lines(width, text), 2) : 0;
    area_wrap(area_part(area_take_bottom(screen, lines), 1, 0, width, lines), role, text);
}

void status_draw_notices(const App *app, Area *screen) {
    char wait[MESSAGE_SIZE] = "", cast[MESSAGE_SIZE] = "";
    write_long_wait(app, wait);
    draw_notice(wait, ROLE_WARNING, screen);
    write_cast(app, cast);
    draw_notice(cast, ROLE_STRONG, screen);
}

void status_draw_warnings(const App *app, Area *screen) {
    enum { ROWS_FOR_EACH_WARNING_LINE = 5 };
    const Solution *solution = jobs_solution(&app->jobs);
    const int most_lines = max_int(1, screen->height / ROWS_FOR_EACH_WARNING_LINE);
    const bool listed_by_view = app->deck.current->lists_warnings && app->deck.zoomed;
    if (solution && !listed_by_view && !app->jobs.half_built)
        draw_warnings(solution, most_lines, screen);
}

bool status_shows_residuals(const App *app) {
    static const double BLINK = 0.25; /* a shorter solve would only make the screen flicker */
    const Jobs *jobs = &app->jobs;
    if (jobs->half_built || app->deck.current->shows_progress || !jobs_solution(jobs))
        return true;
    if (!jobs_working(jobs))
        return !fresh_solution(app);
    return clock_seconds() - jobs->started > BLINK ||
           (jobs_running(jobs, JOB_SOLVE) && !jobs_are_quick(jobs));
}

/* On a low screen, Convergence gives the size of the grid. */
static bool idly_shows_size(const App *app) {
    enum { TALL_SCREEN = 30 };
    return app->height >= TALL_SCREEN && method_has_grid(jobs_solution(&app->jobs)->plan.method);
}

/* The timing, the errors and the size. */
static int idle_terms(const App *app) {
    return 1 + (jobs_solution(&app->jobs)->trust != TRUST_EXACT) + idly_shows_size(app);
}

int status_panel_height(const App *app, int available, bool live) {
    if (available < LEAST_FOR_PANEL)
        return 0;
    return live ? 4 + min_int(app_game(app)->players, max_int(3, available / 5))
                : 1 + idle_terms(app);
}

bool status_panel_holds_terms(const App *app, int width, int available) {
    char text[MESSAGE_SIZE];
    return available >= LEAST_FOR_PANEL && write_timing(app, width - PANEL_INDENT, text);
}

static void draw_progress(const App *app, Area line) {
    const Jobs *jobs = &app->jobs;
    const bool running = jobs_working(&app->jobs);
    const Solution *solution = running ? NULL : fresh_solution(app);
    if (solution && solution->trust != TRUST_EXACT) {
        char errors[MESSAGE_SIZE];
        write_errors(solution, line.width, errors);
        area_text(line, 0, 0, ROLE_PLAIN, "%s", errors);
        return;
    }
    int x = 0;
    if (running && jobs->running != JOB_SOLVE && jobs->progress.total)
        x = area_text(line, 0, 0, ROLE_PLAIN, "%s %d/%d", jobs->progress.activity,
                      jobs->progress.done, jobs->progress.total);
    else if (jobs->trace.count)
        x = area_text(line, 0, 0, ROLE_PLAIN, "iteration %.0f",
                      jobs->trace.iteration[jobs->trace.count - 1]);
    if (running && x && isfinite(wait_left(jobs)))
        area_text(line, x, 0, ROLE_PLAIN, ", %s left",
                  number_duration(fmax(wait_left(jobs), 0.1)).text);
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

void status_draw_panel(const App *app, Area area, bool live) {
    const Game *game = app_game(app);
    const Area rule = area_take_top(&area, 1);
    draw_heading_rule(rule, app->jobs.half_built ? "To do" : live ? "Residual" : "Result");
    if (app->editor.first_row + app->editor.area.height < app->editor.form.count)
        area_text_right(rule, rule.width - 1, 0, ROLE_FAINT, " Tab: more fields ");
    area = area_part(area, PANEL_INDENT, 0, area.width, area.height);
    if (app->jobs.half_built) {
        area_wrap(area, ROLE_PLAIN, app->jobs.plan_error.message);
        return;
    }
    char timing[MESSAGE_SIZE];
    const Area last = area_take_bottom(&area, 1);
    if (write_timing(app, last.width, timing))
        area_text(last, 0, 0, ROLE_PLAIN, "%s", timing);
    if (live || idly_shows_size(app))
        draw_size(app, area_take_bottom(&area, 1));
    if (live || jobs_solution(&app->jobs)->trust != TRUST_EXACT)
        draw_progress(app, area_take_bottom(&area, 1));
    if (!live)
        return;
    const int first = clamp_int(game->owner[app->editor.focus] - area.height / 2, 0,
                                max_int(0, game->players - area.height));
    for (int y = 0; y < area.height && first + y < game->players; y++)
        draw_residual(app, first + y, area_part(area, 0, y, area.width, 1));
}
