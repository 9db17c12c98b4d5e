/* The selected player tries to beat the equilibrium, by departing from its rule. */
#include "analysis/verify.h"
#include "base/text.h"
#include "report/csv.h"
#include "tui/view/view.h"

enum { LONG_STRIDE = 5, MAX_STEPS = 50 };

static const double STEP = 0.02;

typedef struct {
    int steps;
    bool switched; /* from shifting the rule to scaling it, or the reverse */
} BeatState;

static void notice(void *state, const Scene *scene, Change change) {
    BeatState *beat = state;
    (void)scene;
    if (change == CHANGE_OPENED)
        beat->steps = 0;
}

static bool deviate(void *state, const Scene *scene, const Controls *controls, int steps) {
    BeatState *beat = state;
    (void)scene;
    beat->steps = clamp_int(beat->steps + steps, -MAX_STEPS, MAX_STEPS);
    jobs_invalidate(controls->jobs, JOB_DEPART);
    jobs_request(controls->jobs, JOB_DEPART);
    return true;
}

static bool shift_or_scale(void *state, const Scene *scene, const Controls *controls, int unused) {
    BeatState *beat = state;
    (void)scene, (void)unused;
    beat->switched = !beat->switched;
    jobs_invalidate(controls->jobs, JOB_DEPART);
    return true;
}

/* A stock that runs down for ever cannot bear a fixed shift. */
static bool runs_out(const Solution *solution) {
    for (int k = 0; solution && k < solution->game.states; k++)
        if (solution->window.endless_below[k] &&
            solution->steady_state[k] == solution->window.end_below[k])
            return true;
    return false;
}

static bool prepare(const void *state, const Scene *scene, Job *job) {
    const BeatState *beat = state;
    const double amount = STEP * beat->steps;
    const bool scales = beat->switched != runs_out(scene->solution);
    job->departure = (Departure){scene->game->owner[scene->emphasis.focus], scales ? 1 + amount : 1,
                                 scales ? 0 : amount};
    return true;
}

static void build(void *state, const Scene *scene, Picture *picture) {
    (void)state;
    if (!picture_require(picture, scene, JOB_SOLVE) || !picture_require(picture, scene, JOB_DEPART))
        return;
    const DepartureResult *result = jobs_result(scene->jobs, JOB_DEPART)->departure;
    const Solution *solution = result->solution;
    if (result->attempt.outcome) {
        picture_obstruct(picture, "No figures: ", result->attempt.message);
        return;
    }
    figure_set_title(&picture->figure, &solution->game, "one player deviates", solution);
    figure_paths(&picture->figure, &solution->game, &result->path, solution, "before",
                 scene->emphasis);
}

static void annotate(const Scene *scene, int height, Caption *caption) {
    const DepartureResult *result = jobs_result(scene->jobs, JOB_DEPART)->departure;
    (void)height;
    table_departure(&caption->table, result, scene->emphasis.focus);
    describe_departure(result, caption->text, sizeof caption->text);
    const int leader = result->solution->deciders->leader;
    if (leader >= 0)
        text_append(caption->text, sizeof caption->text, " It %s, so %s.",
                    result->departure.player == leader ? "leads" : "follows",
                    verify_reaction(result->solution, result->departure.player == leader));
    double margin = 0;
    for (int i = 0; i < result->solution->game.players; i++)
        margin = fmax(margin, result->sampling_margin[i]);
    if (margin > 0)
        text_append(caption->text, sizeof caption->text, " Changes are means, within %s.",
                    number_fit(number_round_up(margin), 6).text);
}

static void write_csv(const void *state, const Scene *scene, FILE *out) {
    (void)state;
    const DepartureResult *result = jobs_result(scene->jobs, JOB_DEPART)->departure;
    csv_path(out, &result->solution->game, &result->path);
}

static const ViewKey KEYS[] = {
    {'.', deviate, 1},           {',', deviate, -1},
    {'>', deviate, LONG_STRIDE}, {'<', deviate, -LONG_STRIDE},
    {'m', shift_or_scale},       {0},
};

const View BEAT_VIEW = {
    .name = "Beat",
    .hints = ", . deviate  [ ] player  m shift or scale  z zoom  e export",
    .state_size = sizeof(BeatState),
    .keys = KEYS,
    .notice = notice,
    .job = JOB_DEPART,
    .eager = true,
    .prepare = prepare,
    .build = build,
    .caption = annotate,
    .write_csv = write_csv,
    .first_chart_leads = true,
};
