/* The game, its conditions and its rule, as text that scrolls. */
#include <string.h>

#include "base/text.h"
#include "equations/equations.h"
#include "tui/keys.h"
#include "tui/view/view.h"

enum { MAX_SECTIONS = 16, WHOLE_PAGE = 1000 };

/* Lines are known only once the text is wrapped, so drawing leaves them here for the keys. */
typedef struct {
    int last_top, height, sections, section[MAX_SECTIONS];
} Layout;

typedef struct {
    int top;
    Layout drawn, *layout; /* the latter points to the former */
} EquationsState;

static void notice(void *state, const Scene *scene, Change change) {
    (void)scene;
    if (change == CHANGE_OPENED)
        ((EquationsState *)state)->top = 0;
}

static bool scroll(void *state, const Scene *scene, const Controls *controls, int lines) {
    EquationsState *view = state;
    const int page = max_int(1, view->drawn.height - 1), last = view->drawn.last_top;
    (void)scene, (void)controls;
    view->top = clamp_int(min_int(view->top, last) + clamp_int(lines, -page, page), 0, last);
    return true;
}

/* While the form is on show, the arrows are its own. */
static bool scroll_zoomed(void *state, const Scene *scene, const Controls *controls, int lines) {
    return scene->zoomed && scroll(state, scene, controls, lines);
}

static bool next_section(void *state, const Scene *scene, const Controls *controls, int unused) {
    EquationsState *view = state;
    const Layout *layout = &view->drawn;
    int s = 0;
    (void)scene, (void)controls, (void)unused;
    while (s < layout->sections && layout->section[s] <= view->top)
        s++;
    view->top = s < layout->sections && view->top < layout->last_top ? layout->section[s] : 0;
    return true;
}

static void build(void *state, const Scene *scene, Picture *picture) {
    EquationsState *view = state;
    (void)scene, (void)picture;
    view->layout = &view->drawn;
}

/* A stale solution is another game's, so its rule is left out. */
static void write_sheet(const Scene *scene, Sheet *sheet) {
    const Jobs *jobs = scene->jobs;
    const JobResult *result = jobs_result(jobs, JOB_SOLVE);
    const bool fresh = jobs_fresh(jobs, JOB_SOLVE);
    const Error *error = jobs->plan_error.kind ? &jobs->plan_error : fresh ? &result->error : NULL;
    char lack[MESSAGE_SIZE + 32];
    if (error)
        text_format(lack, sizeof lack, "This cannot be solved: %s.", error->message);
    else
        text_format(lack, sizeof lack, "%s",
                    sheet->latex         ? "The game has not been solved."
                    : jobs_working(jobs) ? "Solving..."
                                         : "Press s to solve.");
    equations_write(sheet, scene->game,
                    jobs->plan_error.kind
                        ? (Solving){.lack = lack}
                        : (Solving){&jobs->plan, fresh ? result->solution : NULL, lack});
}

static bool write_latex(const Scene *scene, FILE *out) {
    Sheet sheet = {.out = out, .latex = true};
    write_sheet(scene, &sheet);
    return !sheet.failed;
}

static void draw_text(const EquationsState *view, const char *text, Area area) {
    Layout *layout = view->layout;
    int lines = 0;
    layout->sections = 0;
    for (const char *at = text; *at; at = strchr(at, '\n') + 1) {
        lines++;
        if (*at == '\n' && layout->sections < MAX_SECTIONS)
            layout->section[layout->sections++] = lines;
    }
    const Area foot = area_take_bottom(&area, lines > area.height);
    layout->height = area.height;
    layout->last_top = max_int(0, lines - area.height);
    const int top = min_int(view->top, layout->last_top);
    int y = -top;
    for (const char *at = text; *at && y < area.height; at = strchr(at, '\n') + 1, y++)
        if (y >= 0)
            area_text(area, 0, y, *at == ' ' ? ROLE_PLAIN : ROLE_STRONG, "%.*s",
                      (int)strcspn(at, "\n"), at);
    area_text(foot, 0, 0, ROLE_FAINT, "-- lines %d to %d of %d --", top + 1, top + area.height,
              lines);
}

static void draw(const void *state, const Scene *scene, const Figure *figure, Area area) {
    Buffer buffer;
    Error error;
    Sheet sheet = {.width = area.width, .failed = !buffer_init(&buffer, &error)};
    (void)figure;
    sheet.out = buffer.stream;
    if (!sheet.failed)
        write_sheet(scene, &sheet);
    if (sheet.failed || !buffer_flush(&buffer, &error))
        area_wrap(area, ROLE_WARNING, "There is too little memory to show the equations.");
    else
        draw_text(state, buffer.data, area);
    buffer_finish(&buffer);
}

static const ViewKey KEYS[] = {
    {',', scroll, -1},
    {'.', scroll, 1},
    {'<', scroll, -WHOLE_PAGE},
    {'>', scroll, WHOLE_PAGE},
    {PRESS_UP, scroll_zoomed, -1},
    {PRESS_DOWN, scroll_zoomed, 1},
    {'k', scroll_zoomed, -1},
    {'j', scroll_zoomed, 1},
    {PRESS_PAGE_UP, scroll_zoomed, -WHOLE_PAGE},
    {PRESS_PAGE_DOWN, scroll_zoomed, WHOLE_PAGE},
    {'m', next_section},
    {0},
};

const View EQUATIONS_VIEW = {
    .name = "Equations",
    .hints = ", . scroll  < > page  m next part  s solve  e LaTeX  z zoom",
    .state_size = sizeof(EquationsState),
    .keys = KEYS,
    .notice = notice,
    .job = JOB_SOLVE,
    .build = build,
    .draw = draw,
    .write_latex = write_latex,
    .shows_progress = true,
};
