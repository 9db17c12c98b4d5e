#include "tui/form/edit.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/formula.h"
#include "game/regions.h"

static bool accept_number(void *context, const char *text, Error *error) {
    Editor *editor = context;
    Target target;
    row_target(editor_row(editor), editor_column(editor), &target);
    if (!target_set_text(editor_draft(editor), target, text, error))
        return false;
    if (target_differs(&editor->draft, editor_game(editor), target))
        editor_commit(editor, false, false);
    return true;
}

static bool accept_text(void *context, const char *text, Error *error) {
    Editor *editor = context;
    const Row *row = editor_row(editor);
    const bool formula = row->kind == ROW_FORMULA;
    const bool bound = formula && (row->role == FORMULA_MIN || row->role == FORMULA_MAX);
    size_t size = 0;
    char *field = row_text(row, editor_draft(editor), &size);
    if (strcmp(field, text) == 0)
        return true;
    if (!game_copy_text(field, size, "that", text, error) ||
        (formula && (*text || !bound) && !formula_check(&editor->draft, text, bound, error)))
        return false;
    editor_commit(editor, !formula, false);
    return true;
}

static bool renames_player(const Editor *editor) {
    return editor_game(editor)->has_formulas || editor_row(editor)->kind == ROW_OWNER;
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
    dialog_prompt(editor->dialog, "new name",
                  renames_player(editor) ? game->player_name[game->owner[editor->focus]]
                                         : game->state_name[editor->focus],
                  true, accept_name, editor);
}

static void prompt_number(Editor *editor, const char *name, Target target) {
    const Game *game = editor_game(editor);
    const bool setting = target.kind == TARGET_SETTING;
    const bool list = setting && target.index == ALL && !game_setting_uniform(game, target.setting);
    char text[DESCRIPTION_SIZE];
    const double value = target_get(game, target);
    text_format(text, sizeof text, "%s%s", list ? "[" : "",
                setting        ? setting_text(target.setting, value).text
                : isnan(value) ? "none"
                               : number_exact(value).text);
    for (int i = 1; list && i < game_setting_length(game, target.setting); i++)
        text_append(text, sizeof text, ", %s",
                    setting_text(target.setting, game->setting[target.setting][i]).text);
    text_append(text, sizeof text, "%s", list ? "]" : "");
    dialog_prompt(editor->dialog, name, text, true, accept_number, editor);
    if (!setting)
        return;
    char range[96];
    setting_range(target.setting, range, sizeof range);
    editor->dialog->choices = SETTINGS[target.setting].choices;
    text_format(editor->dialog->hint, sizeof editor->dialog->hint,
                editor->dialog->choices ? "Tab picks %s." : "Type %s. Enter accepts, Esc cancels.",
                range);
}

void edit_field(Editor *editor, int unused) {
    const Row *row = editor_row(editor);
    const Game *game = editor_game(editor);
    char name[KEY_SIZE];
    Target target;
    size_t size = 0;
    row_name(row, editor_column(editor), game, name, sizeof name);
    if (row_target(row, editor_column(editor), &target))
        prompt_number(editor, name, target);
    else if (row_is_flow(row) || row->kind == ROW_OWNER)
        edit_rename(editor, unused);
    else
        dialog_prompt(editor->dialog, name, row_text(row, game, &size), false, accept_text, editor);
}
