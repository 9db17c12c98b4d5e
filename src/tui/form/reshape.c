#include "tui/form/reshape.h"

#include <string.h>

#include "game/regions.h"
#include "tui/form/build.h"
#include "tui/form/cursor.h"

/* The next shape that differs from the present one: a ring of three is also complete. */
static bool next_geography(Editor *editor, Game *game, Error *error) {
    int now = -1;
    for (int shape = GEOGRAPHY_COUNT - 1; shape >= 0; shape--)
        now = regions_match_geography(game, shape) ? shape : now;
    for (int step = 1; step <= GEOGRAPHY_COUNT; step++) {
        int shape = (now + step) % GEOGRAPHY_COUNT, first = 0;
        regions_set_geography(game, shape);
        while (!regions_match_geography(game, first))
            first++;
        if (first == shape && shape != now) {
            message_say(editor->message, ROLE_PLAIN,
                        "The regions now form a %s. g goes on; u undoes.", GEOGRAPHY_NAMES[shape]);
            return true;
        }
    }
    return FAIL_INPUT(error, "So few regions have only one shape; add one with a.");
}

static bool change_map(Editor *editor, Game *game, MapEdit edit, Error *error) {
    const char *name = editor_game(editor)->state_name[editor->focus];
    if (game->has_formulas)
        return FAIL_INPUT(error,
                          "That does not apply to a model of formulas, which has no regions.");
    if (edit == MAP_GEOGRAPHY)
        return next_geography(editor, game, error);
    if (edit == MAP_ADD)
        return regions_add(game, error);
    if (edit == MAP_DELETE && regions_remove(game, editor->focus, error))
        message_say(editor->message, ROLE_PLAIN, "Deleted %s. u undoes.", name);
    else if (edit != MAP_OWNER || !regions_cycle_owner(game, editor->focus, error))
        return false;
    else if (strcmp(name, game->player_name[game->owner[editor->focus]]) == 0)
        message_say(editor->message, ROLE_PLAIN, "%s is now a player of its own.", name);
    else
        message_say(editor->message, ROLE_PLAIN, "%s now belongs to %s.", name,
                    game->player_name[game->owner[editor->focus]]);
    return true;
}

void reshape_map(Editor *editor, int edit) {
    static void (*const BUILDERS[])(Editor *) = {
        [MAP_ADD] = build_add, [MAP_DELETE] = build_delete, [MAP_OWNER] = build_change_owner};
    if (editor_game(editor)->has_formulas && edit != MAP_GEOGRAPHY) {
        BUILDERS[edit](editor);
        return;
    }
    Error error;
    if (!change_map(editor, editor_draft(editor), edit, &error)) {
        message_say(editor->message, ROLE_WARNING, "%s", error.message);
        return;
    }
    editor_commit(editor, false, false);
    if (edit == MAP_ADD) {
        cursor_focus(editor, editor->draft.states - 1 - editor->focus);
        message_say(editor->message, ROLE_PLAIN, "Added %s. n renames it; g reshapes the map.",
                    editor->draft.state_name[editor->focus]);
    }
}
