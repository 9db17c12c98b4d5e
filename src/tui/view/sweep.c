/* The steady state or welfare, over a range of one number. */
#include <math.h>

#include "base/text.h"
#include "report/csv.h"
#include "tui/view/view.h"

extern const View SWEEP_VIEW;

typedef struct {
    Quantity quantity;
    SweepRange range; /* none while its count is 0 */
    int states;       /* that the game had when the range was set */
    Target asked;     /* with `controls`, for the prompt's answer */
    Controls controls;
} SweepState;

static void notice(void *state, const Scene *scene, Change change) {
    SweepState *sweep = state;
    /* A swept region's number may have come to mean another region. */
    const bool renumbered =
        sweep->range.target.index != ALL && sweep->states != scene->game->states;
    if (change == CHANGE_OPENED || renumbered)
        sweep->range.count = 0;
}

static bool accept_range(void *state, const char *text, Error *error) {
    SweepState *sweep = state;
    Jobs *jobs = sweep->controls.jobs;
    SweepRange range = {.target = sweep->asked};
    if (!sweep_values_parse(jobs_game(jobs), text, &range, error))
        return false;
    sweep->range = range;
    sweep->states = jobs_game(jobs)->states;
    *sweep->controls.current = &SWEEP_VIEW;
    jobs_invalidate(jobs, JOB_SWEEP);
    jobs_request(jobs, JOB_SWEEP);
    return true;
}

static bool ask_for_range(void *state, const Scene *scene, const Controls *controls, int unused) {
    SweepState *sweep = state;
    Target target;
    (void)unused;
    if (!row_target(scene->row, scene->column, &target) ||
        (target.kind == TARGET_SETTING && SETTINGS[target.setting].choices)) {
        message_say(controls->message, ROLE_PLAIN,
                    "Move to the number that you want to sweep, then press f.");
        return true;
    }
    const bool whole = target.kind == TARGET_SETTING && SETTINGS[target.setting].whole;
    const bool boxed = scene->game->has_formulas; /* a wide range would leave the box */
    const double now = target_get(scene->game, target), middle = fabs(now) > 0 ? now : 0.5;
    char name[KEY_SIZE], label[KEY_SIZE], text[96] = "2:8:7";
    if (!whole)
        text_format(text, sizeof text, "%s:%s:31",
                    number_fit(now == 0 ? 0 : middle * (boxed ? 0.8 : 0.5), 8).text,
                    number_fit(middle * (boxed ? 1.2 : 2), 8).text);
    row_name(scene->row, scene->column, scene->game, name, sizeof name);
    text_format(label, sizeof label, "sweep %s", name);
    sweep->asked = target;
    sweep->controls = *controls;
    dialog_prompt(controls->dialog, label, text, true, accept_range, sweep);
    text_format(controls->dialog->hint, sizeof controls->dialog->hint,
                "Type FROM:TO:COUNT. Enter runs the sweep, Esc cancels.");
    return true;
}

static bool ask_unless_set(void *state, const Scene *scene, const Controls *controls, int unused) {
    const SweepState *sweep = state;
    return !sweep->range.count && ask_for_range(state, scene, controls, unused);
}

static bool next_quantity(void *state, const Scene *scene, const Controls *controls, int unused) {
    SweepState *sweep = state;
    (void)scene, (void)controls, (void)unused;
    sweep->quantity = (sweep->quantity + 1) % QUANTITY_COUNT;
    return true;
}

static bool prepare(const void *state, const Scene *scene, Job *job) {
    const SweepState *sweep = state;
    (void)scene;
    job->range = sweep->range;
    return sweep->range.count > 0;
}

static const Sweep *result(const Scene *scene) {
    return jobs_result(scene->jobs, JOB_SWEEP)->sweep;
}

static void build(void *state, const Scene *scene, Picture *picture) {
    const SweepState *sweep = state;
    if (!sweep->range.count)
        picture_obstruct(picture,
                         "A sweep solves the game for a range of values of one number.\n\n"
                         "Move to that number on the left, and press f.",
                         "");
    else if (picture_require(picture, scene, JOB_SWEEP))
        figure_add_sweep(&picture->figure, result(scene), sweep->quantity, scene->emphasis);
}

static void annotate(const Scene *scene, int height, Caption *caption) {
    table_sweep(&caption->table, result(scene), scene->emphasis.focus, height < 28 ? 3 : 5);
    describe_sweep_table(result(scene), scene->emphasis.focus, caption->text, sizeof caption->text);
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    (void)state;
    csv_sweep(out, result(scene));
}

static const ViewKey KEYS[] = {
    {'f', ask_for_range, .anywhere = true}, {'s', ask_unless_set}, {'m', next_quantity}, {0}};

const View SWEEP_VIEW = {
    .name = "Sweep",
    .hints = "f sweep the field  m quantity  [ ] player  z zoom  e export",
    .state_size = sizeof(SweepState),
    .keys = KEYS,
    .notice = notice,
    .job = JOB_SWEEP,
    .prepare = prepare,
    .build = build,
    .caption = annotate,
    .write_csv = write_csv,
};
