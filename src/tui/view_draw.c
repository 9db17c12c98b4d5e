/* The right-hand side of the screen: a view's figure, with its table and its words below. */
#include <math.h>

#include "base/text.h"
#include "chart/plot.h"
#include "tui/app.h"

static void describe_convergence(App *app, char *text, size_t size) {
    const Solution *solution = app_result(app, JOB_SOLVE)->solution;
    const Verification *verification =
        app_fresh(app, JOB_VERIFY) ? app_result(app, JOB_VERIFY)->verification : NULL;
    if (!solution || !app_fresh(app, JOB_SOLVE))
        return;
    describe_method(solution, text, size);
    if (!solution_converged(solution)) {
        text_append(text, size, ".\nFailed: %s.", solution->attempt.message);
        return;
    }
    char verdict[MESSAGE_SIZE + 128];
    table_checks(&app->table, solution, verification, app->focus);
    if (verification) {
        describe_verification(verification, verdict, sizeof verdict);
        text_append(text, size, ".\n%s", verdict);
        return;
    }
    for (int i = 0; i < solution->warnings; i++)
        text_append(text, size, ".\nWarning: %s", solution->warning[i]);
    text_append(text, size, ".");
}

/* Fills the table and the text of a view that has a figure. */
static void annotate(App *app, View view, int height, char *text, size_t size) {
    const JobResult *result = app_result(app, view_job(view));
    switch (view) {
    case VIEW_PATHS:
        table_solution(&app->table, result->solution, view_sample(app), app->pinned, app->focus);
        break;
    case VIEW_CONVERGENCE:
        describe_convergence(app, text, size);
        break;
    case VIEW_RULES:
    case VIEW_MAP:
        text_format(text, size, "%s", app->figure.note);
        break;
    case VIEW_COMPARE:
        table_comparison(&app->table, result->comparison, app->focus);
        describe_comparison(result->comparison, text, size);
        break;
    case VIEW_SWEEP:
        table_sweep(&app->table, result->sweep, app->focus, height < 28 ? 3 : 5);
        describe_sweep_table(result->sweep, app->focus, text, size);
        break;

    default:
        table_departure(&app->table, result->departure, app->focus);
        describe_departure(result->departure, text, size);
    }
}

static void draw_obstacle(const App *app, Area area) {
    const Game *game = app_game(app);
    const bool first_look =
        app->view == VIEW_PATHS && !app->jobs.slot[JOB_SOLVE].problem && *game->description;
    area = area_part(area, 1, 1, area.width - 2, area.height);
    if (first_look)
        area_take_top(&area, area_wrap(area, ROLE_PLAIN, game->description) + 1);
    area_wrap(area, ROLE_STRONG, app->obstacle);
}

/* In few rows, one good chart says more than two crushed ones. */
static void draw_figure(const App *app, const Figure *figure, Area area) {
    const bool cramped =
        figure->panels == 2 && area.height < (app->view == VIEW_PATHS ? 11 : 17) && area.width < 76;
    const int kept = app->view == VIEW_BEAT ? 0 : 1;
    if (cramped)
        chart_draw(&figure->panel[kept], area);
    else
        figure_draw(figure, area);
}

/* A table that must scroll in any case leaves more of the room to the charts. */
static int table_height(const App *app, View view, int height) {
    const int rows = app->table.rows;
    const int most = view == VIEW_PATHS && app->pinned ? height / 2
                     : app->zoomed                     ? height / 3
                                                       : height * 2 / 5;
    return rows <= most ? rows : max_int(5, most - 2);
}

void view_draw(App *app, Area area) {
    const View view = view_shown(app);
    const Figure *figure = view_figure(app);
    char text[SUMMARY_SIZE] = "";
    app->table.rows = 0;
    if (!figure->panels && *app->obstacle) {
        draw_obstacle(app, area);
        return;
    }
    const JobKind kind = view_job(view);
    const bool coming =
        app_running(app, kind) || (app_running(app, JOB_SOLVE) && jobs_are_quick(app));
    if (!app_fresh(app, kind) && !coming && view != VIEW_CONVERGENCE)
        area_text(area_take_top(&area, 1), 0, 0, ROLE_WARNING, "stale: press s to solve again");
    annotate(app, view, area.height, text, sizeof text);
    const int height = area.height;
    area_wrap(area_take_bottom(&area, min_int(wrapped_lines(area.width, text), height / 2)),
              ROLE_PLAIN, text);
    table_draw(&app->table, area_take_bottom(&area, table_height(app, view, height)));
    draw_figure(app, figure, area);
}
