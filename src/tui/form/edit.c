/* Changing the game from the form. An edit is made on a draft, so a refused one changes nothing. */
#include <string.h>

#include "base/text.h"
#include "game/formula.h"
#include "game/regions.h"
#include "tui/app.h"

static bool accept_number(App *app, const char *text, Error *error) {
    Target target;
    row_target(&app->form.row[app->row], cursor_column(app), &target);
    if (!target_set_text(app_draft(app), target, text, error))
        return false;
    if (target_differs(&app->draft, app_game(app), target))
        app_commit(app, false, false);
    return true;
}

static bool accept_text(App *app, const char *text, Error *error) {
    const Row *row = &app->form.row[app->row];
    const bool formula = row->kind == ROW_FORMULA;
    const bool bound = formula && (row->role == FORMULA_MIN || row->role == FORMULA_MAX);
    size_t size = 0;
    char *field = row_text(row, app_draft(app), &size);
    if (strcmp(field, text) == 0)
        return true;
    if (!game_copy_text(field, size, "that", text, error) ||
        (formula && (*text || !bound) && !formula_check(&app->draft, text, bound, error)))
        return false;
    app_commit(app, !formula, false);
    return true;
}

static bool renames_player(const App *app) {
    return app_game(app)->has_formulas || app->form.row[app->row].kind == ROW_OWNER;
}

static bool accept_name(App *app, const char *text, Error *error) {
    Game *game = app_draft(app);
    const bool renamed = renames_player(app) ? name_assign(game->player_name, game->players,
                                                           game->owner[app->focus], text, error)
                                             : regions_rename(game, app->focus, text, error);
    if (renamed)
        app_commit(app, false, false);
    return renamed;
}

void edit_rename(App *app, int unused) {
    const Game *game = app_game(app);
    (void)unused;
    dialog_prompt(app, "new name",
                  renames_player(app) ? game->player_name[game->owner[app->focus]]
                                      : game->state_name[app->focus],
                  true, accept_name);
}

static void prompt_number(App *app, const char *name, Target target) {
    const Game *game = app_game(app);
    const bool setting = target.kind == TARGET_SETTING;
    const bool list = setting && target.index == ALL && !game_setting_uniform(game, target.setting);
    char text[DESCRIPTION_SIZE];
    text_format(text, sizeof text, "%s%s", list ? "[" : "",
                setting ? setting_text(target.setting, target_get(game, target)).text
                        : number_exact(target_get(game, target)).text);
    for (int i = 1; list && i < game_setting_length(game, target.setting); i++)
        text_append(text, sizeof text, ", %s",
                    setting_text(target.setting, game->setting[target.setting][i]).text);
    text_append(text, sizeof text, "%s", list ? "]" : "");
    dialog_prompt(app, name, text, true, accept_number);
    if (!setting)
        return;
    char range[96];
    setting_range(target.setting, range, sizeof range);
    app->dialog.choices = SETTINGS[target.setting].choices;
    text_format(app->dialog.hint, sizeof app->dialog.hint,
                app->dialog.choices ? "Tab picks %s." : "Type %s. Enter accepts, Esc cancels.",
                range);
}

void edit_field(App *app, int unused) {
    const Row *row = &app->form.row[app->row];
    const Game *game = app_game(app);
    char name[KEY_SIZE];
    Target target;
    size_t size = 0;
    row_name(row, cursor_column(app), game, name, sizeof name);
    if (row_target(row, cursor_column(app), &target))
        prompt_number(app, name, target);
    else if (row_is_flow(row) || row->kind == ROW_OWNER)
        edit_rename(app, unused);
    else
        dialog_prompt(app, name, row_text(row, game, &size), false, accept_text);
}

void edit_history(App *app, int direction) {
    if (history_move(&app->history, direction))
        app_game_changed(app);
    else
        app_say(app, ROLE_PLAIN, "Nothing to %s.", direction < 0 ? "undo" : "redo");
}
