#include "tui/form/nudge.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "game/typed.h"
#include "tui/form/reshape.h"

/* What `auto` stood for in the last solve, or else a common choice. */
static double automatic_value(const Editor *editor, Target target) {
    const Solution *solution = jobs_solution(editor->jobs);
    const Plan *plan =
        solution && jobs_fresh(editor->jobs, JOB_SOLVE) ? &solution->plan : &editor->jobs->plan;
    const int index = max_int(target.index, 0);
    const double known[SETTING_COUNT] = {
        [SETTING_DEGREE] = plan->degree[index],
        [SETTING_CONTROL_DEGREE] = plan->control_degree[index],
        [SETTING_LEVEL] = plan->level,
        [SETTING_STOCK_MAX] = plan->box.upper[index],
        [SETTING_BLOCKS] = plan->blocks,
        [SETTING_TOLERANCE] = plan->tolerance,
        [SETTING_HORIZON] = solution ? solution->path.horizon : 0,
        [SETTING_PATH_STEP] = solution ? solution->path.step : 0,
    };
    static const double common[SETTING_COUNT] = {
        [SETTING_DEGREE] = 6,    [SETTING_CONTROL_DEGREE] = 6,    [SETTING_LEVEL] = 2,
        [SETTING_STOCK_MAX] = 1, [SETTING_EMISSION_MAX] = 1,      [SETTING_BLOCKS] = 8,
        [SETTING_HORIZON] = 10,  [SETTING_PATH_STEP] = 0.01,      [SETTING_MAX_ITERATIONS] = 1e5,
        [SETTING_END_TIME] = 10, [SETTING_DISCOUNT_FACTOR] = 0.95};
    if (target.setting == SETTING_INITIAL || target.setting == SETTING_STEP)
        return target.setting == SETTING_STEP ? plan->step
                                              : game_initial(editor_game(editor), index);
    return known[target.setting] > 0 ? number_round(known[target.setting], 2)
                                     : common[target.setting];
}

/* Steps of a twentieth to a tenth of the value, on a grid that + and - retrace exactly. Where zero
 * is allowed, steps do not shrink below `smallest`, so that it can be reached. */
static double nudged(double value, int direction, double smallest) {
    const double size = fabs(value) * (value * direction < 0 ? 0.999 : 1);
    const double floor_step =
        value != 0 ? fmin(smallest, number_nice_below(fabs(value))) : smallest;
    const double step = fmax(size > 0 ? number_nice_below(size / 10) : 0, floor_step);
    return number_round(
        (direction > 0 ? floor(value / step + 1e-9) + 1 : ceil(value / step - 1e-9) - 1) * step,
        12);
}

/* In discrete time the end falls after a whole number of periods. */
static double nudged_end(double end, int direction, double step) {
    const Setting *setting = &SETTINGS[SETTING_END_TIME];
    const double next =
        step > 0 ? number_round(step * fmax(1, nudged(round(end / step), direction, 1)), 12)
                 : nudged(end, direction, 0);
    return clamp(next, setting->least, setting->most);
}

static double nudged_setting(const Editor *editor, Target target, double value, int direction) {
    const Setting *setting = &SETTINGS[target.setting];
    if (setting->choices) {
        int count = 0;
        while (setting->choices[count])
            count++;
        return ((int)value + direction + count) % max_int(count, 1);
    }
    if (setting->names_player) {
        const int players = max_int(editor_game(editor)->players, 1);
        return (game_leader(editor_game(editor)) + direction + players) % players + 1;
    }
    if (setting->word && value == SETTING_WORD)
        return setting->fallback;
    if (target.setting == SETTING_DISCOUNT) /* 0 has to be typed: few games can do without one */
        return value > 0       ? clamp(nudged(value, direction, 0), LEAST_DISCOUNT, setting->most)
               : direction > 0 ? setting->fallback
                               : 0;
    value = isnan(value) ? automatic_value(editor, target) : value;
    if (target.setting == SETTING_END_TIME)
        return nudged_end(value, direction, editor->jobs->plan.step);
    if (target.setting == SETTING_SEED)
        return clamp(value + direction, setting->least, setting->most);
    const double least = target.setting == SETTING_INITIAL && !editor_game(editor)->has_formulas
                             ? 0
                             : setting->least;
    const double smallest = setting->whole                   ? 1
                            : least > 0                      ? 0
                            : target.setting == SETTING_STEP ? 0.001
                                                             : 0.05;
    const double next = target.setting == SETTING_TOLERANCE
                            ? number_round(value * pow(10, direction), 6)
                            : nudged(value, direction, smallest);
    return clamp(next, least, setting->most);
}

static bool nudge_target(Editor *editor, Target target, int direction, Error *error) {
    Game *game = editor_draft(editor);
    if (target.kind != TARGET_SETTING) {
        const double next = nudged(given_or(target_get(game, target), 0), direction, 0.05);
        const bool flow = target.kind == TARGET_BORDER || target.kind == TARGET_WIND;
        return target_set(game, target, flow ? clamp(next, 0, MAX_FLOW) : next, error);
    }
    if ((target.setting == SETTING_DISCOUNT || target.setting == SETTING_DISCOUNT_FACTOR) &&
        target.index == ALL && game_setting_uniform(game, target.setting))
        return target_set(game, target,
                          nudged_setting(editor, target, target_get(game, target), direction),
                          error);
    /* For all regions, each moves from its own value. */
    for (int i = 0; i < game_setting_length(game, target.setting); i++) {
        double *value = &game->setting[target.setting][i];
        const Target one = {TARGET_SETTING, target.setting, i};
        if (target.index != ALL && target.index != i)
            continue;
        const double next = nudged_setting(editor, target, *value, direction);
        if (!typed_text(game, one) && target.setting != SETTING_DISCOUNT &&
            target.setting != SETTING_DISCOUNT_FACTOR)
            *value = next;
        else if (!target_set(game, one, next, error))
            return false;
    }
    return true;
}

void nudge_field(Editor *editor, int direction) {
    const Row *row = editor_row(editor);
    const double now = clock_seconds();
    Target target;
    Error error;
    if (row->kind == ROW_OWNER) {
        reshape_map(editor, MAP_OWNER);
    } else if (!row_target(row, editor_column(editor), &target)) {
        message_say(editor->message, ROLE_PLAIN,
                    "Only numbers can be nudged. Move to one with the arrows.");
    } else if (*target_formula(editor_game(editor), target)) {
        message_say(
            editor->message, ROLE_PLAIN,
            "That follows its formula. Nudge a constant in it, or press Enter to change it.");
    } else if (!nudge_target(editor, target, direction, &error)) {
        message_say(editor->message, ROLE_WARNING, "%s", error.message);
    } else if (target_differs(&editor->draft, editor_game(editor), target)) {
        const bool held_down = now - editor->last_nudge < 0.12;
        editor->last_nudge = now;
        editor_commit(editor, false, held_down);
    }
}
