/* A rule, a value or the motion, over one state or two. */
#include <math.h>

#include "base/text.h"
#include "game/formula.h"
#include "report/portrait.h"
#include "tui/view/view.h"

/* In the order in which m shows them. */
static const struct {
    PortraitKind kind;
    bool needs_two_states;
} PORTRAITS[] = {
    {PORTRAIT_RULE_MAP, true},    {PORTRAIT_VALUE_MAP, true}, {PORTRAIT_RULE_LINE, false},
    {PORTRAIT_VALUE_LINE, false}, {PORTRAIT_PHASE, false},
};

enum { FIRST_LINE = 2 };

typedef struct {
    int portrait; /* in PORTRAITS */
    int across, up, regime;
    bool chosen; /* until x or y is pressed, the axes follow the selected player */
} RulesState;

static void notice(void *state, const Scene *scene, Change change) {
    RulesState *rules = state;
    /* A change with the time or the regime is plain on a line, where a map would only rescale. */
    const bool changes = game_has_end(scene->game) || scene->game->formulas.regimes > 1;
    if (change == CHANGE_OPENED)
        *rules = (RulesState){.portrait = changes ? FIRST_LINE : 0, .up = 1};
}

/* A region's stock; else, of the states whose rates hold the control, the one that the fewest other
 * players move. */
static int own_state(const Game *game, int focus) {
    const int control = clamp_int(focus, 0, max_int(game->controls - 1, 0));
    if (!game->has_formulas)
        return control;
    int own = game->states == game->controls ? control : 0, fewest = MAX_DIMS + 1;
    for (int k = 0; k < game->states; k++) {
        const char *rate = game->formulas.rate[k];
        int others = 0;
        for (int c = 0; c < game->controls; c++)
            others += game->owner[c] != game->owner[control] &&
                      formula_mentions(rate, game->formulas.control_name[c]);
        if (formula_mentions(rate, game->formulas.control_name[control]) &&
            (others < fewest || (others == fewest && k == control))) {
            own = k;
            fewest = others;
        }
    }
    return own;
}

static void follow_player(RulesState *rules, const Game *game, int focus) {
    if (rules->chosen)
        return;
    rules->across = own_state(game, focus);
    rules->up = rules->across ? rules->across - 1 : 1;
}

static int first_that_suits(const Game *game, int from) {
    int at = from % COUNT_OF(PORTRAITS);
    while (game->states == 1 && PORTRAITS[at].needs_two_states)
        at = (at + 1) % COUNT_OF(PORTRAITS);
    return at;
}

static bool next_portrait(void *state, const Scene *scene, const Controls *controls, int unused) {
    RulesState *rules = state;
    (void)controls, (void)unused;
    rules->portrait =
        first_that_suits(scene->game, first_that_suits(scene->game, rules->portrait) + 1);
    return true;
}

static bool next_axis(void *state, const Scene *scene, const Controls *controls, int vertical) {
    RulesState *rules = state;
    follow_player(rules, scene->game, scene->emphasis.focus);
    rules->chosen = true;
    int *axis = vertical ? &rules->up : &rules->across;
    int *other = vertical ? &rules->across : &rules->up;
    const int before = *axis;
    (void)controls;
    *axis = (*axis + 1) % max_int(scene->game->states, 1);
    *other = *other == *axis ? before : *other;
    return true;
}

static bool next_regime(void *state, const Scene *scene, const Controls *controls, int unused) {
    RulesState *rules = state;
    const int regimes = scene->game->formulas.regimes;
    (void)unused;
    if (regimes > 1)
        rules->regime = (rules->regime + 1) % regimes;
    else
        message_say(controls->message, ROLE_PLAIN,
                    "R picks a regime, and this game has no others.");
    return true;
}

/* In discrete time, that of the last decision at or before the cursor. */
static double shown_time(const Scene *scene) {
    const Solution *solution = scene->solution;
    if (scene->sample < 0 || !model_has_end(solution->model))
        return 0;
    const double step = solution->plan.step, time = solution->path.time[scene->sample];
    return fmin(step > 0 ? step * floor(time / step + 1e-9) : time,
                solution->model->end_time - step);
}

static void build(void *state, const Scene *scene, Picture *picture) {
    RulesState *rules = state;
    if (!picture_require(picture, scene, JOB_SOLVE))
        return;
    const Solution *solution = scene->solution;
    const int states = solution->game.states;
    follow_player(rules, &solution->game, scene->emphasis.focus);
    Portrait portrait = {PORTRAITS[first_that_suits(&solution->game, rules->portrait)].kind,
                         rules->across, rules->up};
    portrait.focus = min_int(scene->emphasis.focus, solution->game.controls - 1);
    portrait.time = shown_time(scene);
    portrait.regime = rules->regime % solution->model->regimes;
    portrait.across %= states;
    portrait.up = portrait.up % states == portrait.across ? (portrait.across + 1) % states
                                                          : portrait.up % states;
    const char *obstacle = portrait_obstacle(solution, portrait.kind);
    if (obstacle)
        text_format(picture->obstacle, sizeof picture->obstacle, "%s Press m for another picture.",
                    obstacle);
    else
        figure_portrait(&picture->figure, solution, portrait);
}

static const char *hints_for(const Game *game) {
    if (game->formulas.regimes > 1)
        return game_has_end(game) ? "R regime  , . time  Space play  m picture  [ ] player  z zoom"
                                  : "R regime  m picture  [ ] player  x y axes  +/- nudge  z zoom";
    return game_has_end(game) ? ", . time  Space play  m picture  [ ] player  x y axes  z zoom"
                              : NULL;
}

static const ViewKey KEYS[] = {
    {'m', next_portrait}, {'x', next_axis, false}, {'y', next_axis, true}, {'R', next_regime}, {0}};

const View RULES_VIEW = {
    .name = "Rules",
    .hints = "m picture  [ ] player  x y axes  +/- nudge  z zoom  e export",
    .hints_for = hints_for,
    .state_size = sizeof(RulesState),
    .keys = KEYS,
    .notice = notice,
    .job = JOB_SOLVE,
    .build = build,
    .time = TIME_WITH_END,
};
