#include "cli/exporting.h"

#include "base/text.h"
#include "cli/panels.h"
#include "report/csv.h"
#include "report/frontier.h"

enum { LINE_POINTS = 41, PLANE_POINTS = 11 };

/* The state's own range, or where it has none that of the path with room to spare. */
static Range tabulated_range(const Solution *solution, int k) {
    const Path *path = &solution->path;
    const Box *given = &solution->model->box;
    Range seen = {INFINITY, -INFINITY};
    for (int i = 0; i < path->count; i++) {
        const double x = path->state[k * path->count + i];
        seen = (Range){fmin(seen.low, x), fmax(seen.high, x)};
    }
    const double size = fmax(fabs(seen.low), fabs(seen.high)), room = size > 0 ? size / 2 : 1;
    return (Range){isfinite(given->lower[k]) ? given->lower[k] : number_round(seen.low - room, 2),
                   isfinite(given->upper[k]) ? given->upper[k] : number_round(seen.high + room, 2)};
}

static double spread(Range range, int index, int count) {
    return number_round((range.low * (count - 1 - index) + range.high * index) / (count - 1), 12);
}

/* A grid over one state or two. More are varied one at a time, about the initial state. */
static bool spread_points(Question *question, const Solution *solution) {
    const Model *model = solution->model;
    const int states = model->states, side = states == 1 ? LINE_POINTS : PLANE_POINTS;
    const int count = side * (states == 2 ? side : states);
    double *x = pool_doubles(&question->pool, (size_t)count * (size_t)states);
    Range range[MAX_DIMS] = {{0}};
    for (int k = 0; k < states; k++)
        range[k] = tabulated_range(solution, k);
    question->request.points = x;
    for (int n = 0; x && n < count; n++) {
        Error ignored;
        for (int k = 0; k < states; k++)
            x[k] = states == 2     ? spread(range[k], k ? n % side : n / side, side)
                   : k == n / side ? spread(range[k], n % side, side)
                                   : model->initial[k];
        bool kept = model->ops->admits(model, "the point", x, false, &ignored);
        /* A value may be unbounded at an empty stock. */
        for (int k = 0; k < states; k++)
            kept &= !(solution->window.endless_below[k] && x[k] == range[k].low);
        question->request.point_count += kept;
        x += kept ? states : 0;
    }
    return x != NULL;
}

/* The states go through the solver as those of --at do, so that its verdict covers them. */
bool export_prepare(Session *session, Question *question) {
    if (session->options->table != TABLE_RULES || question->request.point_count)
        return true;
    Solution *first =
        solve_game(question->game, &(Request){.quick = true}, &session->monitor, &session->error);
    const bool ready = first && (!solution_converged(first) || spread_points(question, first) ||
                                 fail_memory(&session->error));
    solution_release(first);
    return ready;
}

static void warn_of_commitment(Session *session, const Solution *const *solutions, int count) {
    bool committed = false;
    for (int n = 0; n < count; n++)
        committed |= solution_converged(solutions[n]) && solution_concept(solutions[n])->commits;
    if (committed)
        session_warn(session, "open-loop players have no rule over the states; what is given at "
                              "each state is the opening of a game that starts there");
}

static void put_rules(Session *session, const Solution *const *solutions, int count) {
    warn_of_commitment(session, solutions, count);
    csv_rules(session->page.out, solutions, count);
}

static void put_solution_figure(Session *session, const Solution *solution) {
    const char *panel = session->options->panel;
    Figure figure = {0};
    if (panel_is_portrait(panel)) {
        session->refused |= !panel_draw_portrait(&figure, solution, panel, &session->error);
        if (!session->refused && !solution->attempt.rules->ops->follows_time)
            warn_of_commitment(session, &solution, 1);
    } else {
        char others[MESSAGE_SIZE];
        panel_list_portraits(solution, others, sizeof others);
        figure_set_title(&figure, &solution->game, "", solution);
        figure_paths(&figure, &solution->game, &solution->path, NULL, "", (Emphasis){0});
        session->refused |= panel && !panel_keep(&figure, panel, others, &session->error);
    }
    session_put_panel(session, &figure);
}

void export_solution(Session *session, const Solution *solution, const Verification *verification) {
    const Options *options = session->options;
    if (options->format == FORMAT_SVG)
        put_solution_figure(session, solution);
    else if (options->table == TABLE_SUMMARY)
        csv_summary(session->page.out, solution, verification);
    else if (options->table == TABLE_RULES)
        put_rules(session, &solution, 1);
    else
        csv_path(session->page.out, &solution->game, &solution->path);
}

static bool put_frontier(Session *session, const Comparison *comparison) {
    const char *obstacle = frontier_obstacle(comparison);
    Frontier frontier;
    if (obstacle)
        return FAIL_INPUT(&session->error, "%s; ask for another %s", obstacle,
                          session->options->format == FORMAT_SVG
                              ? "--panel, state or control"
                              : "--table, paths, summary or rules");
    if (!frontier_trace(comparison, &session->monitor, &frontier, &session->error))
        return false;
    if (frontier.count < 2)
        return FAIL_INPUT(&session->error,
                          "there is no frontier, as the planner's problem was not solved for other "
                          "weights; try solve with --set concept=cooperative and --set weights");
    if (frontier.worst.trust < TRUST_GOOD) {
        char text[MESSAGE_SIZE];
        text_format(text, sizeof text, "the frontier's worst point is %s",
                    rating_in_words(frontier.worst).text);
        session_warn(session, text);
    }
    if (session->options->format == FORMAT_CSV) {
        csv_frontier(session->page.out, &comparison->listed[0]->game, &frontier);
        return true;
    }
    Figure figure = {0};
    figure_frontier(&figure, comparison, &frontier);
    session_put_panel(session, &figure);
    return true;
}

void export_comparison(Session *session, const Comparison *comparison) {
    const Options *options = session->options;
    if (options->table == TABLE_FRONTIER ||
        (options->panel && text_same_word(options->panel, "frontier"))) {
        session->refused |= !put_frontier(session, comparison);
    } else if (options->format == FORMAT_SVG) {
        Figure figure = {0};
        figure_comparison(&figure, comparison, (Emphasis){0});
        session->refused |=
            options->panel &&
            !panel_keep(&figure, options->panel, frontier_obstacle(comparison) ? NULL : "frontier",
                        &session->error);
        session_put_panel(session, &figure);
    } else if (options->table == TABLE_RULES) {
        put_rules(session, comparison->listed, comparison->count);
    } else if (options->table == TABLE_PATHS) {
        csv_compared_paths(session->page.out, comparison);
    } else {
        csv_comparison(session->page.out, comparison);
    }
}
