/* The keys that reshape the map. */
#include <string.h>

#include "game/regions.h"
#include "tui/app.h"

/* The next shape that differs from the present one: a ring of three is also complete. */
static bool next_geography(App *app, Game *game, Error *error) {
    int now = -1;
    for (int shape = GEOGRAPHY_COUNT - 1; shape >= 0; shape--)
        now = regions_match_geography(game, shape) ? shape : now;
    for (int step = 1; step <= GEOGRAPHY_COUNT; step++) {
        int shape = (now + step) % GEOGRAPHY_COUNT, first = 0;
        regions_set_geography(game, shape);
        while (!regions_match_geography(game, first))
            first++;
        if (first == shape && shape != now) {
            app_say(app, ROLE_PLAIN, "The regions now form a %s. g goes on; u undoes.",
                    GEOGRAPHY_NAMES[shape]);
            return true;
        }
    }
    return FAIL_INPUT(error, "So few regions have only one shape; add one with a.");
}

static bool change_map(App *app, Game *game, MapEdit edit, Error *error) {
    const char *name = app_game(app)->state_name[app->focus];
    if (game->has_formulas)
        return FAIL_INPUT(error,
                          "That does not apply to a model of formulas, which has no regions.");
    if (edit == MAP_GEOGRAPHY)
        return next_geography(app, game, error);
    if (edit == MAP_ADD)
        return regions_add(game, error);
    if (edit == MAP_DELETE && regions_remove(game, app->focus, error))
        app_say(app, ROLE_PLAIN, "Deleted %s. u undoes.", name);
    else if (edit != MAP_OWNER || !regions_cycle_owner(game, app->focus, error))
        return false;
    else if (strcmp(name, game->player_name[game->owner[app->focus]]) == 0)
        app_say(app, ROLE_PLAIN, "%s is now a player of its own.", name);
    else
        app_say(app, ROLE_PLAIN, "%s now belongs to %s.", name,
                game->player_name[game->owner[app->focus]]);
    return true;
}

void edit_map(App *app, int edit) {
    Error error;
    if (!change_map(app, app_draft(app), edit, &error)) {
        app_say(app, ROLE_WARNING, "%s", error.message);
        return;
    }
    app_commit(app, false, false);
    if (edit == MAP_ADD) {
        cursor_focus(app, app->draft.states - 1 - app->focus);
        app_say(app, ROLE_PLAIN, "Added %s. n renames it; g reshapes the map.",
                app->draft.state_name[app->focus]);
    }
}
