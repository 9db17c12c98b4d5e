/* The regions and their stocks, at one time. */
#include "report/csv.h"
#include "tui/view/view.h"

static void build(void *state, const Scene *scene, Picture *picture) {
    (void)state;
    if (scene->game->has_formulas)
        picture_obstruct(
            picture, "The map does not apply to a model of formulas, which has no regions.", "");
    else if (picture_require(picture, scene, JOB_SOLVE))
        figure_map(&picture->figure, scene->solution, scene->sample, scene->emphasis);
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    (void)state;
    csv_path(out, &scene->solution->game, &scene->solution->path);
}

const View MAP_VIEW = {
    .name = "Map",
    .hints = "Space play  , . time  g geography  a add  d delete  c coalition",
    .job = JOB_SOLVE,
    .build = build,
    .write_csv = write_csv,
    .time = TIME_ALWAYS,
};
