/* The steady state or welfare, over a range of one number or of two. */
#include <math.h>
#include <string.h>

#include "base/text.h"

#include "report/sweep_output.h"
#include "tui/view/view.h"

extern const View SWEEP_VIEW;

typedef struct {
    Quantity quantity;
    SweepRange range, range_2; /* none while its count is 0 */
    bool other_form;
    int states;   /* that the game had when the range was set */
    Target asked; /* with `controls`, for the prompt's answer */
    bool second;  /* which range the prompt is for */
    Controls controls;
} SweepState;

static void notice(void *state, const Scene *scene, Change change) {
    SweepState *sweep = state;
    /* A swept region's number may have come to mean another region. */
    const bool renumbered = sweep->states != scene->game->states &&
                            (sweep->range.target.index != ALL ||
                             (sweep->range_2.count && sweep->range_2.target.index != ALL));
    if (change == CHANGE_OPENED || renumbered)
        sweep->range.count = sweep->range_2.count = 0;
}

static bool accept_range(void *state, const char *text, Error *error) {
    SweepState *sweep = state;
    Jobs *jobs = sweep->controls.jobs;
    SweepRange range = {.target = sweep->asked};
    if (!sweep_values_parse(jobs_game(jobs), text, &range, error) ||
        (sweep->second && !sweep_ranges_check(&sweep->range, &range, error)))
        return false;
    if (sweep->second) {
        sweep->range_2 = range;
    } else {
        sweep->range = range;
        sweep->range_2.count = 0;
    }
    sweep->other_form = false;
    sweep->states = jobs_game(jobs)->states;
    *sweep->controls.current = &SWEEP_VIEW;
    jobs_invalidate(jobs, JOB_SWEEP);
    jobs_request(jobs, JOB_SWEEP);
    return true;
}

static bool ask_for_range(void *state, const Scene *scene, const Controls *controls, int second) {
    SweepState *sweep = state;
    Target target;
    if (second && !sweep->range.count) {
        message_say(controls->message, ROLE_PLAIN,
                    "F adds a second number to a sweep. Choose the first with f.");
        return true;
    }
    if (!row_target(scene->row, scene->column, &target) ||
        (target.kind == TARGET_SETTING && SETTINGS[target.setting].choices)) {
        message_say(controls->message, ROLE_PLAIN,
                    "Move to the number that you want to sweep, then press %c.",
                    second ? 'F' : 'f');
        return true;
    }
    if (second && sweep_targets_same(target, sweep->range.target)) {
        message_say(controls->message, ROLE_PLAIN,
                    "This number is swept already. Move to another, then press F.");
        return true;
    }
    const bool whole = target.kind == TARGET_SETTING && SETTINGS[target.setting].whole;
    const bool boxed = scene->game->has_formulas; /* a wide range would leave the box */
    const double now = target_get(scene->game, target), middle = fabs(now) > 0 ? now : 0.5;
    char name[KEY_SIZE], label[KEY_SIZE], text[96] = "2:8:7";
    if (!whole)
        text_format(text, sizeof text, "%s:%s:%d",
                    number_fit(now == 0 ? 0 : middle * (boxed ? 0.8 : 0.5), 8).text,
                    number_fit(middle * (boxed ? 1.2 : 2), 8).text, second ? 16 : 31);
    row_name(scene->row, scene->column, scene->game, name, sizeof name);
    text_format(label, sizeof label, "%ssweep %s", second ? "also " : "", name);
    sweep->second = second;
    sweep->asked = target;
    sweep->controls = *controls;
    dialog_prompt(controls->dialog, label, text, true, accept_range, sweep);
    text_format(controls->dialog->hint, sizeof controls->dialog->hint,
                "Type FROM:TO:COUNT or A,B,C. Enter runs the sweep, Esc cancels.");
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

static bool next_form(void *state, const Scene *scene, const Controls *controls, int unused) {
    SweepState *sweep = state;
    (void)scene, (void)unused;
    if (sweep->range_2.count)
        sweep->other_form = !sweep->other_form;
    else
        message_say(controls->message, ROLE_PLAIN,
                    "A heat map needs two numbers. Move to a second, then press F.");
    return true;
}

static bool prepare(const void *state, const Scene *scene, Job *job) {
    const SweepState *sweep = state;
    (void)scene;
    job->range = sweep->range;
    job->range_2 = sweep->range_2;
    return sweep->range.count > 0;
}

static const Sweep *result(const Scene *scene) {
    const Jobs *jobs = scene->jobs;
    return jobs->partial && !jobs_fresh(jobs, JOB_SWEEP) ? jobs->partial
                                                         : jobs_result(jobs, JOB_SWEEP)->sweep;
}

static void build(void *state, const Scene *scene, Picture *picture) {
    const SweepState *sweep = state;
    if (!sweep->range.count)
        picture_obstruct(picture,
                         "A sweep solves the game for a range of values of one number.\n\n"
                         "Move to that number on the left, and press f. Then F adds a second.",
                         "");
    else if ((scene->jobs->partial && result(scene) == scene->jobs->partial &&
              !scene->jobs->plan_error.kind) ||
             picture_require(picture, scene, JOB_SWEEP))
        figure_add_swept(&picture->figure, result(scene),
                         (SweepLook){sweep->quantity, scene->emphasis, sweep->other_form, true,
                                     scene->pinned, scene->jobs->pinned_sweep});
}

/* A map needs its rows, so two numbers get a table only where there are plenty. */
static void annotate(const Scene *scene, int height, Caption *caption) {
    const Sweep *sweep = result(scene);
    const int focus = scene->emphasis.focus;
    const bool pair = sweep_is_pair(sweep), roomy = height >= 28;
    text_format(caption->text, sizeof caption->text, "%s",
                sweep != scene->jobs->partial          ? ""
                : jobs_running(scene->jobs, JOB_SWEEP) ? "Still solving. "
                                                       : "Stopped early. ");
    const size_t used = strlen(caption->text);
    if (!pair)
        table_sweep(&caption->table, sweep, focus, roomy ? 5 : 3);
    else if (roomy || scene->pinned)
        table_sweep_corners(&caption->table, sweep, focus, roomy);
    table_add_pinned(&caption->table, sweep, scene->pinned, focus);
    describe_swept(sweep, caption->table.rows ? focus : -1, caption->text + used,
                   sizeof caption->text - used);
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    (void)state;
    csv_swept(out, result(scene));
}

static const ViewKey KEYS[] = {{'f', ask_for_range, .anywhere = true},
                               {'F', ask_for_range, true, .anywhere = true},
                               {'h', next_form},
                               {'s', ask_unless_set},
                               {'m', next_quantity},
                               {0}};

const View SWEEP_VIEW = {
    .name = "Sweep",
    .hints = "f sweep  F second field  h heat map  m quantity  [ ] player",
    .state_size = sizeof(SweepState),
    .keys = KEYS,
    .notice = notice,
    .job = JOB_SWEEP,
    .prepare = prepare,
    .build = build,
    .caption = annotate,
    .write_csv = write_csv,
};
