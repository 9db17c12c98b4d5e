/* Which treaties would hold: the conclusion first, and under it one of three pages. */
#include "base/text.h"
#include "chart/plot.h"
#include "coalition/data.h"
#include "coalition/present.h"
#include "tui/view/view.h"

typedef enum { SHEET_SHARES, SHEET_LIST, SHEET_CHARTS, SHEET_COUNT } Sheet;

typedef struct {
    Sheet sheet;
    int rank; /* of the coalition selected in the list */
} CoalitionsState;

enum { LEAST_CHART_HEIGHT = 8, LONG_STEP = 10 };

static const Coalitions *result(const Scene *scene) {
    return jobs_result(scene->jobs, JOB_COALITIONS)->coalitions;
}

static void notice(void *state, const Scene *scene, Change change) {
    (void)scene;
    if (change == CHANGE_OPENED)
        *(CoalitionsState *)state = (CoalitionsState){0};
}

static bool next_sheet(void *state, const Scene *scene, const Controls *controls, int unused) {
    CoalitionsState *own = state;
    (void)scene, (void)controls, (void)unused;
    own->sheet = (own->sheet + 1) % SHEET_COUNT;
    return true;
}

static bool browse(void *state, const Scene *scene, const Controls *controls, int steps) {
    CoalitionsState *own = state;
    (void)controls;
    if (own->sheet == SHEET_LIST && result(scene)) {
        const int last = (int)result(scene)->everyone - 1;
        own->rank = clamp_int(min_int(own->rank, last) + steps, 0, last);
    }
    own->sheet = SHEET_LIST;
    return true;
}

static void build(void *state, const Scene *scene, Picture *picture) {
    const Trace *progress = &scene->jobs->progress;
    (void)state;
    if (!result(scene) && jobs_running(scene->jobs, JOB_COALITIONS) && progress->total)
        text_format(picture->obstacle, sizeof picture->obstacle,
                    "Solving coalitions: %d of %d. Esc cancels.", progress->done, progress->total);
    else if (picture_require(picture, scene, JOB_COALITIONS))
        figure_coalitions(&picture->figure, result(scene));
}

static void put_paragraph(Area *area, Role role, const char *text) {
    area_wrap(area_take_top(area, wrapped_lines(area->width, text)), role, text);
}

/* Warnings take at most a third of the room, and the command gives them all. */
static void draw_doubts(const Coalitions *all, Area *area) {
    char text[SUMMARY_SIZE];
    describe_doubts(all, text);
    for (int w = 0; w < all->warnings; w++)
        text_append(text, sizeof text, "%s%s", *text ? "\n" : "", all->warning[w]);
    const int lines = min_int(wrapped_lines(area->width, text), max_int(1, area->height / 3));
    const bool calm = !all->failed && !all->warnings && all->worst.trust >= TRUST_GOOD;
    area_wrap(area_take_bottom(area, lines), calm ? ROLE_PLAIN : ROLE_WARNING, text);
}

static void draw_charts(const Figure *figure, Area area) {
    if (area.height < 2 * LEAST_CHART_HEIGHT + 4 && area.width < 76)
        chart_draw(&figure->panel[0], area);
    else
        figure_draw(figure, area);
}

static void draw_shares(const Scene *scene, const Figure *figure, Area area) {
    const Coalitions *all = result(scene);
    char text[SUMMARY_SIZE];
    describe_grand_coalition(all, text);
    put_paragraph(&area, ROLE_PLAIN, text);
    Table table;
    table.rows = 0;
    table_shares(&table, all, area.width, scene->game->owner[max_int(scene->emphasis.focus, 0)]);
    area_take_top(&area, area.height > table.rows);
    table_draw(&table, area_take_top(&area, table.rows));
    if (area.height >= wrapped_lines(area.width, SHARES_KEY))
        put_paragraph(&area, ROLE_FAINT, SHARES_KEY);
    area_take_top(&area, 1);
    if (area.height >= LEAST_CHART_HEIGHT)
        draw_charts(figure, area);
}

static void draw_list(const Coalitions *all, int rank, Area area) {
    char text[SUMMARY_SIZE];
    const int count = (int)all->everyone, selected = min_int(rank, count - 1);
    /* The room is the same for each coalition, so that the list stands still. */
    describe_coalition(all, all->everyone, text);
    const int detail = min_int(wrapped_lines(area.width, text) + 3, area.height * 2 / 3);
    const int rows = clamp_int(area.height - detail - 2, 1, min_int(count, MAX_TABLE_ROWS - 1));
    Table table;
    table.rows = 0;
    table_coalitions(&table, all, area.width, clamp_int(selected - rows / 2, 0, count - rows), rows,
                     selected);
    table_draw(&table, area_take_top(&area, rows + 1));
    area_take_top(&area, 1);
    describe_coalition(all, all->ranked[selected], text);
    area_wrap(area, ROLE_PLAIN, text);
}

static void draw(const void *state, const Scene *scene, const Figure *figure, Area area) {
    const CoalitionsState *own = state;
    const Coalitions *all = result(scene);
    char text[SUMMARY_SIZE];
    describe_stability(all, text);
    put_paragraph(&area, ROLE_STRONG, text);
    draw_doubts(all, &area);
    area_take_top(&area, own->sheet != SHEET_SHARES);
    if (own->sheet == SHEET_SHARES)
        draw_shares(scene, figure, area);
    else if (own->sheet == SHEET_LIST)
        draw_list(all, own->rank, area);
    else
        draw_charts(figure, area);
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    (void)state;
    csv_coalitions(out, result(scene));
}

static const ViewKey KEYS[] = {{'m', next_sheet},         {'.', browse, 1},
                               {',', browse, -1},         {'>', browse, LONG_STEP},
                               {'<', browse, -LONG_STEP}, {0}};

const View COALITIONS_VIEW = {
    .name = "Coalitions",
    .hints = "m shares, list, chart  , . browse  s solve  z zoom  e export",
    .state_size = sizeof(CoalitionsState),
    .keys = KEYS,
    .notice = notice,
    .job = JOB_COALITIONS,
    .eager = true,
    .build = build,
    .draw = draw,
    .write_csv = write_csv,
};
