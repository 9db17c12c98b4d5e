/* The same game under each concept. */
#include "report/csv.h"
#include "tui/view/view.h"

static void build(void *state, const Scene *scene, Picture *picture) {
    (void)state;
    if (!picture_require(picture, scene, JOB_COMPARE))
        return;
    const Comparison *comparison = jobs_result(scene->jobs, JOB_COMPARE)->comparison;
    figure_comparison(&picture->figure, comparison, scene->emphasis);
    /* On a small screen the myopic stock would press the other three into one line. */
    Chart *stock = &picture->figure.panel[1];
    if (stock->count > CONCEPT_MYOPIC && !scene->game->has_formulas &&
        comparison->listed[CONCEPT_MYOPIC] == comparison->solution[CONCEPT_MYOPIC])
        stock->series[CONCEPT_MYOPIC].may_leave = scene->screen_height < 40 && !scene->zoomed;
}

static void annotate(const Scene *scene, int height, Caption *caption) {
    const Comparison *comparison = jobs_result(scene->jobs, JOB_COMPARE)->comparison;
    (void)height;
    table_comparison(&caption->table, comparison, scene->emphasis.focus);
    describe_comparison(comparison, caption->text, sizeof caption->text);
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    (void)state;
    csv_comparison(out, jobs_result(scene->jobs, JOB_COMPARE)->comparison);
}

const View COMPARE_VIEW = {
    .name = "Compare",
    .hints = "s solve  +/- nudge  i isolate  [ ] player  z zoom  e export",
    .job = JOB_COMPARE,
    .eager = true,
    .build = build,
    .caption = annotate,
    .write_csv = write_csv,
};
