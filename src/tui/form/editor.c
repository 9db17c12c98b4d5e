#include "tui/form/editor.h"

#include "game/complete.h"
#include "tui/form/guide.h"

enum { ROWS_IN_SIGHT = 12 }; /* at 80 x 24 */

void editor_settle(Editor *editor) {
    const Game *game = editor_game(editor);
    editor->row = clamp_int(editor->row, 0, editor->form.count - 1);
    while (editor_row(editor)->kind == ROW_HEADING)
        editor->row++;
    editor->column = clamp_int(editor->column, LABEL_COLUMN,
                               max_int(game->players, max_int(game->states, game->controls)) - 1);
    editor->focus = clamp_int(editor->focus, 0, max_int(game->controls - 1, 0));
}

static void game_changed(Editor *editor) {
    const Row selected = editor->form.row[editor->row];
    form_build(&editor->form, editor_game(editor));
    /* Rows come, go and move with the map; the cursor stays on its field. */
    for (int r = 0; r < editor->form.count; r++) {
        const Row *row = &editor->form.row[r];
        if (row->kind == selected.kind && row->role == selected.role &&
            row->word == selected.word && row->target.kind == selected.target.kind &&
            row->target.setting == selected.target.setting &&
            row->target.regime == selected.target.regime &&
            row->target.index <= selected.target.index)
            editor->row = r;
    }
    editor_settle(editor);
    jobs_game_changed(editor->jobs);
}

bool editor_start(Editor *editor) {
    History fresh = {.last_id = editor->history.last_id};
    if (!history_push(&fresh, &editor->draft, false, false))
        return false;
    jobs_forget(editor->jobs);
    history_clear(&editor->history);
    editor->history = fresh;
    editor->column = LABEL_COLUMN;
    editor->first_row = editor->first_column = editor->focus = 0;
    /* On the first parameter, unless that would scroll the borders out of sight. */
    form_build(&editor->form, editor_game(editor));
    editor->row = 1;
    for (int r = 0; r < ROWS_IN_SIGHT; r++)
        if (editor->form.row[r].target.setting == SETTING_BENEFIT)
            editor->row = r;
    editor->row = max_int(editor->row, guide_row(&editor->form, editor_game(editor)));
    game_changed(editor);
    return true;
}

void editor_commit(Editor *editor, bool same_problem, bool amend) {
    if (history_push(&editor->history, &editor->draft, same_problem, amend))
        game_changed(editor);
    else
        message_say(editor->message, ROLE_WARNING,
                    "Out of memory: that edit was not made. Save with w.");
}

void editor_commit_step(Editor *editor) {
    const bool guided = editor->row == guide_row(&editor->form, editor_game(editor));
    editor_commit(editor, false, false);
    const Game *game = editor_game(editor);
    const int next = guide_row(&editor->form, game);
    Error lack;
    if (next >= 0) {
        char step[MESSAGE_SIZE];
        editor->row = guided ? next : editor->row;
        guide_step(&editor->form, game, editor->row, step);
        message_say(editor->message, ROLE_PLAIN, "%s", step);
    } else if (guided && game_check_complete(game, &lack)) {
        message_say(editor->message, ROLE_GOOD,
                    "The game is complete. Check %sBounds below; a adds more, and w saves.",
                    game_leaves_discount(game) ? "the discount above and " : "");
    }
}

void editor_retrace(Editor *editor, int direction) {
    if (history_move(&editor->history, direction))
        game_changed(editor);
    else
        message_say(editor->message, ROLE_PLAIN, "Nothing to %s.", direction < 0 ? "undo" : "redo");
}
