/* + and - on a field. */
#include <math.h>

#include "base/clock.h"
#include "tui/app.h"

/* What `auto` stood for in the last solve, or else a common choice. */
static double automatic_value(const App *app, Target target) {
    const Solution *solution = app_solution(app);
    const Plan *plan = solution && app_fresh(app, JOB_SOLVE) ? &solution->plan : &app->jobs.plan;
    const int index = max_int(target.index, 0);
    const double known[SETTING_COUNT] = {
        [SETTING_DEGREE] = plan->degree[index],
        [SETTING_CONTROL_DEGREE] = plan->control_degree[index],
        [SETTING_LEVEL] = plan->level,
        [SETTING_STOCK_MAX] = plan->box.upper[index],
        [SETTING_BLOCKS] = plan->blocks,
        [SETTING_HORIZON] = solution ? solution->path.horizon : 0,
        [SETTING_PATH_STEP] = solution ? solution->path.step : 0,
    };
    static const double common[SETTING_COUNT] = {
        [SETTING_DEGREE] = 6,    [SETTING_CONTROL_DEGREE] = 6, [SETTING_LEVEL] = 2,
        [SETTING_STOCK_MAX] = 1, [SETTING_EMISSION_MAX] = 1,   [SETTING_BLOCKS] = 8,
        [SETTING_HORIZON] = 10,  [SETTING_PATH_STEP] = 0.01,   [SETTING_MAX_ITERATIONS] = 1e5};
    if (target.setting == SETTING_INITIAL || target.setting == SETTING_STEP)
        return target.setting == SETTING_STEP ? plan->step : game_initial(app_game(app), index);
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

static double nudged_setting(const App *app, Target target, double value, int direction) {
    const Setting *setting = &SETTINGS[target.setting];
    if (setting->choices) {
        int count = 0;
        while (setting->choices[count])
            count++;
        return ((int)value + direction + count) % max_int(count, 1);
    }
    value = isnan(value) ? automatic_value(app, target) : value;
    const double least =
        target.setting == SETTING_INITIAL && !app_game(app)->has_formulas ? 0 : setting->least;
    const double smallest = setting->whole                   ? 1
                            : least > 0                      ? 0
                            : target.setting == SETTING_STEP ? 0.001
                                                             : 0.05;
    const double next = target.setting == SETTING_TOLERANCE
                            ? number_round(value * pow(10, direction), 6)
                            : nudged(value, direction, smallest);
    return clamp(next, least, setting->most);
}

static bool nudge_target(App *app, Target target, int direction, Error *error) {
    Game *game = app_draft(app);
    if (target.kind != TARGET_SETTING) {
        const double next = nudged(target_get(game, target), direction, 0.05);
        const bool flow = target.kind == TARGET_BORDER || target.kind == TARGET_WIND;
        return target_set(game, target, flow ? clamp(next, 0, MAX_FLOW) : next, error);
    }
    /* For all regions, each moves from its own value. */
    for (int i = 0; i < game_setting_length(game, target.setting); i++) {
        double *value = &game->setting[target.setting][i];
        if (target.index == ALL || target.index == i)
            *value = nudged_setting(app, target, *value, direction);
    }
    return true;
}

void edit_nudge(App *app, int direction) {
    const Row *row = &app->form.row[app->row];
    const double now = clock_seconds();
    Target target;
    Error error;
    if (row->kind == ROW_OWNER) {
        edit_map(app, MAP_OWNER);
    } else if (!row_target(row, cursor_column(app), &target)) {
        app_say(app, ROLE_PLAIN, "Only numbers can be nudged. Move to one with the arrows.");
    } else if (!nudge_target(app, target, direction, &error)) {
        app_say(app, ROLE_WARNING, "%s", error.message);
    } else if (target_differs(&app->draft, app_game(app), target)) {
        const bool held_down = now - app->last_nudge < 0.12;
        app->last_nudge = now;
        app_commit(app, false, held_down);
    }
}
