/* States and controls over time. */
#include <math.h>

#include "base/text.h"
#include "report/commitment.h"
#include "report/csv.h"
#include "tui/view/view.h"

typedef struct {
    Range held[MAX_PANELS];
    int drawn; /* the number of the sample path */
} PathsState;

static void notice(void *state, const Scene *scene, Change change) {
    PathsState *paths = state;
    (void)scene;
    if (change != CHANGE_NUDGED)
        *paths = (PathsState){.drawn = change == CHANGE_OPENED ? 0 : paths->drawn};
}

static bool draw_again(void *state, const Scene *scene, const Controls *controls, int unused) {
    PathsState *paths = state;
    (void)unused;
    if (game_has_chance(scene->game))
        paths->drawn++;
    else
        message_say(controls->message, ROLE_PLAIN,
                    "This game has no chance, so it has only one path.");
    return true;
}

/* An axis that rescaled with every nudge would hide the movement, so it holds until the curves
 * leave it or use little of it. */
static void hold_axes(PathsState *paths, Figure *figure) {
    for (int p = 0; p < figure->panels; p++) {
        Chart *chart = &figure->panel[p];
        const Range data = chart_range(chart, true);
        const Range both = {fmin(paths->held[p].low, data.low),
                            fmax(paths->held[p].high, data.high)};
        const bool holds = paths->held[p].high > paths->held[p].low &&
                           data.high - data.low > 0.55 * (both.high - both.low);
        chart->y = paths->held[p] = holds ? both : data;
    }
}

static void build(void *state, const Scene *scene, Picture *picture) {
    if (!picture_require(picture, scene, JOB_SOLVE))
        return;
    const Solution *solution = scene->solution;
    figure_set_title(&picture->figure, &solution->game, "", solution);
    const PathsState *paths = state;
    const Path path = solution_path_with_sample(solution, paths->drawn, &picture->figure.pool);
    figure_paths(&picture->figure, &solution->game, &path, scene->pinned, "pinned",
                 scene->emphasis);
    for (int p = 0; scene->sample >= 0 && p < picture->figure.panels; p++)
        picture->figure.panel[p].cursor = solution->path.time[scene->sample];
    hold_axes(state, &picture->figure);
}

static void annotate(const Scene *scene, int height, Caption *caption) {
    (void)height;
    table_solution(&caption->table, scene->solution, scene->sample, scene->pinned,
                   scene->emphasis.focus);
    caption->tall = scene->pinned != NULL;
    describe_restart(scene->solution,
                     scene->sample < 0 ? NAN : scene->solution->path.time[scene->sample],
                     caption->text, sizeof caption->text);
    if (!*caption->text)
        describe_courses(scene->solution, caption->text, sizeof caption->text);
    if (!*caption->text && scene->sample < 0)
        text_format(caption->text, sizeof caption->text, "%s", WELFARE_KEY);
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    const PathsState *paths = state;
    Pool pool = {0};
    const Path path = solution_path_with_sample(scene->solution, paths->drawn, &pool);
    csv_path(out, &scene->solution->game, &path);
    pool_finish(&pool);
}

static const char *hints_for(const Game *game) {
    return game_has_chance(game) ? "s solve  N new path  Enter edit  +/- nudge  [ ] player  o open"
                                 : NULL;
}

static const ViewKey KEYS[] = {{'N', draw_again}, {0}};

const View PATHS_VIEW = {
    .name = "Paths",
    .hints = "s solve  Enter edit  +/- nudge  [ ] player  o open  w save",
    .state_size = sizeof(PathsState),
    .hints_for = hints_for,
    .keys = KEYS,
    .notice = notice,
    .job = JOB_SOLVE,
    .build = build,
    .caption = annotate,
    .write_csv = write_csv,
    .time = TIME_OPTIONAL,
    .yields_to_progress = true,
    .introduces_game = true,
    .short_charts = true,
};
