/* The same game under each concept. */
#include "base/text.h"
#include "report/csv.h"
#include "report/frontier.h"
#include "tui/view/view.h"

enum { ROOM_FOR_KEY = 26 };

typedef struct {
    bool frontier; /* in place of the paths */
} CompareState;

static void notice(void *state, const Scene *scene, Change change) {
    CompareState *compare = state;
    compare->frontier &= change != CHANGE_OPENED && scene->game->players == 2;
}

static bool next_picture(void *state, const Scene *scene, const Controls *controls, int unused) {
    CompareState *compare = state;
    (void)unused;
    if (scene->game->players != 2) {
        message_say(controls->message, ROLE_PLAIN, "m draws the Pareto frontier, for two players.");
        return true;
    }
    compare->frontier = !compare->frontier;
    if (compare->frontier && !jobs_result(scene->jobs, JOB_COMPARE)->frontier.count) {
        jobs_invalidate(controls->jobs, JOB_COMPARE);
        jobs_request(controls->jobs, JOB_COMPARE);
    }
    return true;
}

static bool prepare(const void *state, const Scene *scene, Job *job) {
    (void)scene;
    job->with_frontier = ((const CompareState *)state)->frontier;
    return true;
}

static void build_frontier(const Scene *scene, Picture *picture) {
    const JobResult *result = jobs_result(scene->jobs, JOB_COMPARE);
    const char *obstacle = frontier_obstacle(result->comparison);
    if (obstacle)
        picture_obstruct(picture, "Press m for the paths: ", obstacle);
    else if (result->frontier.count)
        figure_frontier(&picture->figure, result->comparison, &result->frontier);
    else
        picture_obstruct(picture, jobs_working(scene->jobs) ? "Solving..." : "Press s to solve.",
                         "");
}

static void build(void *state, const Scene *scene, Picture *picture) {
    if (!picture_require(picture, scene, JOB_COMPARE))
        return;
    if (((const CompareState *)state)->frontier) {
        build_frontier(scene, picture);
        return;
    }
    const Comparison *comparison = jobs_result(scene->jobs, JOB_COMPARE)->comparison;
    figure_comparison(&picture->figure, comparison, scene->emphasis);
    /* The myopic stock would press the other three into one line. Its label gives its value. */
    Chart *stock = &picture->figure.panel[1];
    if (stock->count > CONCEPT_MYOPIC && !scene->game->has_formulas &&
        comparison->listed[CONCEPT_MYOPIC] == comparison->solution[CONCEPT_MYOPIC])
        stock->series[CONCEPT_MYOPIC].may_leave = true;
}

static void annotate(const Scene *scene, int height, Caption *caption) {
    const Comparison *comparison = jobs_result(scene->jobs, JOB_COMPARE)->comparison;

    table_comparison(&caption->table, comparison, scene->emphasis.focus);
    describe_comparison(comparison, caption->text, sizeof caption->text);
    if (height >= ROOM_FOR_KEY)
        text_append(caption->text, sizeof caption->text, "\n%s", WELFARE_KEY);
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    const JobResult *result = jobs_result(scene->jobs, JOB_COMPARE);
    if (((const CompareState *)state)->frontier)
        csv_frontier(out, scene->game, &result->frontier);
    else
        csv_comparison(out, result->comparison);
}

static const ViewKey KEYS[] = {{'m', next_picture}, {0}};

const View COMPARE_VIEW = {
    .name = "Compare",
    .hints = "s solve  m frontier  +/- nudge  i isolate  [ ] player  z zoom  e export",
    .state_size = sizeof(CompareState),
    .keys = KEYS,
    .notice = notice,
    .prepare = prepare,
    .job = JOB_COMPARE,
    .eager = true,
    .build = build,
    .caption = annotate,
    .write_csv = write_csv,
};
