#include "report/portrait.h"

#include <math.h>

#include "base/text.h"
#include "report/rests.h"
#include "report/tables.h"

typedef struct {
    Figure *figure;
    const Solution *solution;
    Portrait portrait;
    Box box;
    Flow flow;
    double held[MAX_DIMS]; /* the states that are not drawn */
    int columns, rows;
    bool centred; /* points sit inside their cells, instead of reaching the edges */
    double *x, *y, *value, *dx, *dy;
    bool *idle, any_idle;
} Slice;

static bool shows_value(PortraitKind kind) {
    return kind == PORTRAIT_VALUE_MAP || kind == PORTRAIT_VALUE_LINE;
}

const char *portrait_obstacle(const Solution *solution, PortraitKind kind) {
    const Rules *rules = solution->attempt.rules;
    if (rules->ops->follows_time && kind != PORTRAIT_PHASE)
        return "Open-loop players commit to paths in time, so they have no rule over the states.";
    if (solution->game.states == 1 && kind <= PORTRAIT_VALUE_MAP)
        return "A map needs two states, and this game has one.";
    if (shows_value(kind) && !rules->valued)
        return "Myopic players have no welfare by state in a nonlinear game.";
    return NULL;
}

/* Returns where they are held, in words. */
static const char *hold_states(Slice *slice) {
    const Solution *solution = slice->solution;
    const Path *path = &solution->path;
    const bool ends = model_has_end(solution->model),
               averaged = !ends && solution->distribution.known;
    int sample = ends ? 0 : path->count - 1;
    while (sample + 1 < path->count && path->time[sample] < slice->portrait.time)
        sample++;
    for (int k = 0; k < solution->game.states; k++)
        slice->held[k] = solution->settles ? solution->steady_state[k]
                         : averaged        ? solution->distribution.mean[k]
                                           : path->state[k * path->count + sample];
    return ends                                ? "as on the path at that time"
           : averaged                          ? "at their long-run means"
           : model_has_chance(solution->model) ? "as at the end of the path"
                                               : "at rest";
}

static double position(const Slice *slice, int axis, int index, int count) {
    const Box *box = &slice->box;
    const double share = slice->centred ? (index + 0.5) / count : index / (count - 1.0);
    return box->lower[axis] + share * box_width(box, axis);
}

static void sample_batch(Slice *slice, int first, int count) {
    const Solution *solution = slice->solution;
    const Portrait *portrait = &slice->portrait;
    Batch *at = &slice->flow.at;
    at->count = count;
    for (int j = 0; j < count; j++) {
        for (int k = 0; k < solution->game.states; k++)
            at->x[k][j] = slice->held[k];
        slice->flow.time[j] = portrait->time;
        slice->flow.regime[j] = portrait->regime;
        if (slice->rows > 1)
            at->x[portrait->up][j] =
                position(slice, portrait->up, (first + j) / slice->columns, slice->rows);
        at->x[portrait->across][j] =
            position(slice, portrait->across, (first + j) % slice->columns, slice->columns);
    }
    flow_evaluate(&slice->flow);
    Lanes value;
    const Rules *rules = solution->attempt.rules;
    if (shows_value(portrait->kind))
        policy_value(&slice->flow.policy,
                     rules_have_values(rules) ? solution->game.owner[portrait->focus] : 0, count,
                     at->x, value);
    for (int j = 0; j < count; j++) {
        const double u = at->u[portrait->focus][j];
        slice->x[first + j] = at->x[portrait->across][j];
        slice->y[first + j] = at->x[portrait->up][j];
        slice->dx[first + j] = at->rate[portrait->across][j];
        slice->dy[first + j] = at->rate[portrait->up][j];
        slice->value[first + j] = shows_value(portrait->kind) ? value[j] : u;
        slice->any_idle |= slice->idle[first + j] = u <= at->lower[portrait->focus][j];
    }
}

static bool sample(Slice *slice, int columns, int rows) {
    const size_t count = (size_t)columns * (size_t)rows;
    Pool *pool = &slice->figure->pool, scratch = {0};
    slice->columns = columns;
    slice->rows = rows;
    double **arrays[] = {&slice->x, &slice->y, &slice->value, &slice->dx, &slice->dy};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = pool_doubles(pool, count);
    slice->idle = pool_take(pool, count, sizeof(bool));
    flow_init(&slice->flow, slice->solution->model, slice->solution->attempt.rules, &scratch);
    const bool allocated = !pool->failed && !scratch.failed;
    for (int first = 0; allocated && first < (int)count; first += LANES)
        sample_batch(slice, first, min_int(LANES, (int)count - first));
    pool_finish(&scratch);
    return allocated;
}

/* As fine as can be drawn between two keys. */
static int affordable_points(const Solution *solution) {
    const Rules *rules = solution->attempt.rules;
    const double cost = rules->space
                            ? (double)rules->space->coefficients * rules->model->players *
                                  (rules->step > 0 ? 4 : 1) * (rules->space->ops->arrange ? 1 : 8)
                            : 1;
    return (int)clamp(6e7 / cost, 32, 4000);
}

static void describe_state(const Game *game, int k, char *out) {
    text_format(out, LABEL_SIZE, "%s%s", game->has_formulas ? "" : "stock of ",
                game->state_name[k]);
}

static void describe_subject(const Slice *slice, char *out) {
    const Game *game = &slice->solution->game;
    const int focus = slice->portrait.focus;
    if (slice->portrait.kind == PORTRAIT_PHASE)
        text_format(out, LABEL_SIZE, "Motion");
    else if (!shows_value(slice->portrait.kind))
        text_format(out, LABEL_SIZE, "%s %s", game->has_formulas ? "Rule for" : "Emission of",
                    game_control_name(game, focus));
    else if (rules_have_values(slice->solution->attempt.rules))
        text_format(out, LABEL_SIZE, "Welfare of %s from each state",
                    game->player_name[game->owner[focus]]);
    else
        text_format(out, LABEL_SIZE, "Total welfare from each state");
}

static double rest_height(const Slice *slice, const Rest *rest, bool line) {
    if (!line)
        return rest->state[slice->portrait.up];
    return slice->portrait.kind == PORTRAIT_PHASE ? 0 : rest->control[slice->portrait.focus];
}

/* A slice through more states than it shows holds only the steady state that it was cut at. */
static void mark_rests(Slice *slice, Chart *chart, bool line) {
    const Rests *rests = &slice->solution->rests;
    const bool whole = slice->solution->game.states == (line ? 1 : 2);
    const bool several = whole && rests_are_several(rests);
    for (int kind = BRANCH_STABLE; kind <= BRANCH_UNSTABLE; kind++) {
        double *x = pool_doubles(&slice->figure->pool, MAX_RESTS);
        double *y = pool_doubles(&slice->figure->pool, MAX_RESTS);
        int count = 0;
        for (const Rest *rest = rests->rest; x && y && rest < rests->rest + rests->count; rest++) {
            if (rest->stable != (kind == BRANCH_STABLE) || !(whole || rest->reached))
                continue;
            x[count] = rest->state[slice->portrait.across];
            y[count++] = rest_height(slice, rest, line);
        }
        const char *name = several || kind != BRANCH_STABLE ? branch_name(kind) : "steady state";
        if (count)
            series_set(chart_add_branch(chart, kind, name), count, x, y);
    }
}

/* A line down the chart at each threshold. The curve is broken where the rule jumps. */
static void mark_thresholds(Slice *slice, Chart *chart, double *curve) {
    const Rests *rests = &slice->solution->rests;
    const Range height = chart_range(chart, true);
    for (const Threshold *at = rests->threshold; at < rests->threshold + rests->thresholds; at++) {
        series_set_segment(chart_add(chart, SERIES_FAINT, ':', 0, branch_name(BRANCH_THRESHOLD)),
                           slice->figure, (Range){at->state, at->state}, height);
        const double reach =
            fmax(0.51 * (slice->x[1] - slice->x[0]),
                 rules_grain(slice->solution->attempt.rules, &slice->box, 0, at->state));
        for (int i = 0; at->jumps && !shows_value(slice->portrait.kind) && i < slice->columns; i++)
            curve[i] = fabs(slice->x[i] - at->state) <= reach ? NAN : curve[i];
    }
}

/* A clipped affine rule is only a sketch of where emission stops, and must not pass for exact. */
static const char *idle_label(const Solution *solution) {
    if (solution->game.has_formulas)
        return "at its min";
    return solution->attempt.rules->ops->ignores_bounds ? "no emission (not exact there)"
                                                        : "no emission";
}

/* The curve at time 0 in the first regime, to measure a change against. */
static void draw_opening(const Slice *slice, Chart *chart) {
    Slice opening = *slice;
    char name[LABEL_SIZE];
    opening.portrait.time = 0;
    opening.portrait.regime = 0;
    describe_moment(slice->solution->model, 0, 0, name, sizeof name);
    if (sample(&opening, slice->columns, 1))
        series_set(chart_add(chart, SERIES_FAINT, '.', 0, name), opening.columns, opening.x,
                   opening.portrait.kind == PORTRAIT_PHASE ? opening.dx : opening.value);
}

static void draw_line(Slice *slice, Chart *chart) {
    const int count = min_int(affordable_points(slice->solution), 160);
    const Solution *solution = slice->solution;
    const Portrait *portrait = &slice->portrait;
    /* A value may be unbounded at an empty stock, and would flatten the rest of the curve. */
    slice->centred = shows_value(portrait->kind) && slice->box.endless_below[portrait->across];
    if (!sample(slice, count, 1))
        return;
    const bool phase = portrait->kind == PORTRAIT_PHASE;
    if (portrait->time > 0 || portrait->regime > 0)
        draw_opening(slice, chart);
    series_set(chart_add(chart, SERIES_LINE, '*', 1, phase ? "rate of change" : ""), count,
               slice->x, phase ? slice->dx : slice->value);
    mark_thresholds(slice, chart, phase ? slice->dx : slice->value);
    if (phase) {
        series_set_segment(chart_add(chart, SERIES_FAINT, '.', 0, ""), slice->figure,
                           (Range){slice->x[0], slice->x[count - 1]}, (Range){0, 0});
        mark_rests(slice, chart, true);
    }
    if (portrait->kind != PORTRAIT_RULE_LINE)
        return;
    for (int i = 0; i < count; i++)
        slice->y[i] = slice->idle[i] ? slice->value[i] : NAN;
    if (slice->any_idle)
        series_set(chart_add(chart, SERIES_POINTS, '0', 2, idle_label(solution)), count, slice->x,
                   slice->y);
    mark_rests(slice, chart, true);
}

static void draw_plane(Slice *slice, Chart *chart) {
    const Solution *solution = slice->solution;
    const Portrait *portrait = &slice->portrait;
    const Box *box = &slice->box;
    const Path *path = &solution->path;
    const int rows = (int)sqrt(affordable_points(solution) / 2.0);
    describe_state(&solution->game, portrait->up, chart->y_label);
    chart->fixed = true;
    chart->x = (Range){box->lower[portrait->across], box->upper[portrait->across]};
    chart->y = (Range){box->lower[portrait->up], box->upper[portrait->up]};
    slice->centred = portrait->kind == PORTRAIT_PHASE;
    if (!slice->centred && sample(slice, 2 * rows, rows))
        chart->heat = (HeatMap){2 * rows,
                                rows,
                                slice->value,
                                slice->any_idle ? slice->idle : NULL,
                                idle_label(solution),
                                '0'};
    if (slice->centred && !solution->attempt.rules->ops->follows_time && sample(slice, 10, 7)) {
        Series *arrows = chart_add(chart, SERIES_ARROWS, '>', 0, "");
        series_set(arrows, slice->columns * slice->rows, slice->x, slice->y);
        arrows->dx = slice->dx;
        arrows->dy = slice->dy;
    }
    if (slice->centred)
        series_set(chart_add(chart, SERIES_LINE, '*', 1, "path"), path->count,
                   path->state + portrait->across * path->count,
                   path->state + portrait->up * path->count);
    mark_rests(slice, chart, false);
}

/* With an end or chance: the box that the user gave, or else room above the path and its spread. */
static Box unsettled_window(const Solution *solution, const Box *solved) {
    const Box *given = &solution->model->box;
    const LongRun *run = &solution->distribution;
    const Path *path = &solution->path;
    Box box = *solved;
    for (int k = 0; k < solution->game.states; k++) {
        double top = run->known ? run->mean[k] + 2 * run->sd[k] : 0;
        for (int i = 0; i < path->count; i++)
            top = fmax(top, path->state[k * path->count + i]);
        const bool has_room = solution->model->holds_stocks && top > 0;
        box.lower[k] = fmax(box.lower[k], given->lower[k]);
        box.upper[k] = fmin(box.upper[k], given_or(given->upper[k], has_room ? 1.5 * top : NAN));
    }
    return box;
}

/* A path that never settles may have left the window. */
static Box drawn_box(const Solution *solution) {
    const Space *space = solution->attempt.rules->space;
    const Box valid = box_validity(space ? &space->box : &solution->plan.box), *solved = &valid;
    const Path *path = &solution->path;
    Box box =
        model_is_plain(solution->model) ? solution->window : unsettled_window(solution, solved);
    for (int k = 0; k < solution->game.states; k++) {
        for (int i = 0; i < path->count; i++) {
            const double x =
                clamp(path->state[k * path->count + i], solved->lower[k], solved->upper[k]);
            box.lower[k] = fmin(box.lower[k], x);
            box.upper[k] = fmax(box.upper[k], x);
        }
    }
    return box;
}

void figure_portrait(Figure *figure, const Solution *solution, Portrait portrait) {
    const Game *game = &solution->game;
    Slice slice = {
        .figure = figure, .solution = solution, .portrait = portrait, .box = drawn_box(solution)};
    char subject[LABEL_SIZE], across[LABEL_SIZE], moment[LABEL_SIZE];
    const char *held = hold_states(&slice);
    describe_subject(&slice, subject);
    describe_moment(solution->model, portrait.time, portrait.regime, moment, sizeof moment);
    text_append(subject, sizeof subject, "%s%s", *moment ? ", " : "", moment);
    describe_state(game, portrait.across, across);
    figure_set_title(figure, game, "", solution);
    Chart *chart = figure_add_chart(figure, subject, across);
    const bool line = portrait.kind == PORTRAIT_RULE_LINE || portrait.kind == PORTRAIT_VALUE_LINE ||
                      game->states == 1;
    (line ? draw_line : draw_plane)(&slice, chart);
    if (rests_are_several(&solution->rests))
        describe_rests(solution, figure->note, sizeof figure->note);
    if (game->states > (line ? 1 : 2))
        text_append(figure->note, sizeof figure->note, "%sOther %s are %s.",
                    *figure->note ? " " : "", game->has_formulas ? "states" : "stocks", held);
}
