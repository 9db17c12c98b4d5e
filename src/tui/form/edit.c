#include "tui/form/edit.h"

#include "game/regions.h"
#include "tui/form/build.h"
#include "tui/form/prompt.h"

static bool renames_player(const Editor *editor) {
    return editor_row(editor)->kind == ROW_OWNER;
}

static bool accept_name(void *context, const char *text, Error *error) {
    Editor *editor = context;
    Game *game = editor_draft(editor);
    const bool renamed =
        renames_player(editor)
            ? name_assign(game->player_name, game->players, game->owner[editor->focus], text, error)
            : regions_rename(game, editor->focus, text, error);
    if (renamed)
        editor_commit(editor, false, false);
    return renamed;
}

void edit_rename(Editor *editor, int unused) {
    const Game *game = editor_game(editor);
    (void)unused;
    if (game->has_formulas) {
        build_rename(editor);
        return;
    }
    dialog_prompt(editor->dialog, "new name",
                  renames_player(editor) ? game->player_name[game->owner[editor->focus]]
                                         : game->state_name[editor->focus],
                  true, accept_name, editor);
}

void edit_field(Editor *editor, int unused) {
    const Row *row = editor_row(editor);
    Target target;
    if (row->kind == ROW_ADD || row->kind == ROW_CONTROL)
        build_enter(editor);
    else if (row->kind == ROW_OWNER ||
             (row_is_flow(row) && !row_target(row, editor_column(editor), &target)))
        edit_rename(editor, unused);
    else
        prompt_field(editor);
}
