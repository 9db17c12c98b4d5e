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

static void describe_departure(App *app, char *text, size_t size) {
    const Solution *solution = app_solution(app);
    const DepartureResult *result = app_result(app, JOB_DEPART)->departure;
    const Game *game = &solution->game;
    const Departure departure = app_departure(app);
    const int player = min_int(departure.player, game->players - 1);
    const double change = result->change[player];
    table_departure(&app->table, solution, result, app->focus);
    if (!app->departure) {
        text_format(text, size, "Can %s do better? Press . to %s more, or , for less.",
                    game->player_name[player], game->has_formulas ? "choose" : "emit");
        return;
    }
    text_format(text, size, "%s ", game->player_name[player]);
    int control = 0;
    while (game->owner[control] != player)
        control++;
    if (app->scales)
        text_append(text, size, "scales its rule by %.2f", departure.factor);
    else
        text_append(text, size, "shifts its rule by %+.2g",
                    departure.shift * solution->model->control_scale[control]);
    text_append(text, size, " and %s %s.", change > 0 ? "gains" : "loses",
                number_tabular(fabs(change)).text);
    if (change > 0)
        text_append(text, size,
                    game_concept(game) == CONCEPT_FEEDBACK ||
                            game_concept(game) == CONCEPT_OPEN_LOOP
                        ? " That is the solution's error."
                        : " This play is no equilibrium.");
}

static void describe_rules(const App *app, char *text, size_t size) {
    const Game *game = &app_solution(app)->game;
    const bool line =
        app->portrait.kind == PORTRAIT_RULE_LINE || app->portrait.kind == PORTRAIT_VALUE_LINE;
    if (game->states > (line ? 1 : 2))
        text_format(text, size, "Other %s are at rest.", game->has_formulas ? "states" : "stocks");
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
        describe_rules(app, text, size);
        break;
    case VIEW_COMPARE:
        table_comparison(&app->table, result->comparison, app->focus);
        describe_comparison(result->comparison, text, size);
        break;
    case VIEW_SWEEP:
        table_sweep(&app->table, result->sweep, app->focus, height < 28 ? 3 : 5);
        describe_sweep(result->sweep, text, size);
        break;
    case VIEW_MAP:
        break;
    default:
        describe_departure(app, text, size);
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
    int room = view == VIEW_PATHS ? max_int(height * 2 / 5 - 1, height - 28) : height * 2 / 5;
    room -= app->table.rows > room && view == VIEW_PATHS && !app->pinned
                ? 2
                : 0; /* it scrolls in any case */
    if (!app->zoomed || app->table.rows <= height / 4)
        table_draw(&app->table, area_take_bottom(&area, min_int(app->table.rows, room)));
    draw_figure(app, figure, area);
}
