#include "tui/form/edit.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/document.h"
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

/* As when the game is read from a file. */
static bool check_formula(const Game *game, FormulaRole role, const char *text, Error *error) {
    double value = 0;
    if (role == FORMULA_SHOCK)
        return formula_value(game, text, &value, error);
    if (!*text && role != FORMULA_RATE && role != FORMULA_PAYOFF)
        return true;
    if (!formula_check(game, text,
                       role == FORMULA_MIN || role == FORMULA_MAX || role == FORMULA_TERMINAL,
                       error))
        return false;
    for (int s = 0; (role == FORMULA_NOISE || role == FORMULA_HAZARD) && s < game->formulas.shocks;
         s++)
        if (formula_mentions(text, game->formulas.shock_name[s]))
            return FAIL_INPUT(error, "only rates and payoffs can use the shock '%s'",
                              game->formulas.shock_name[s]);
    return true;
}

static bool read_numbers(const Node *list, double *numbers, int *count, Error *error) {
    if (!list || !node_expect(list, NODE_LIST, "that", "[0.5, 0.5]", error))
        return false;
    *count = list->count;
    if (*count < 1 || *count > MAX_SHOCK_VALUES)
        return FAIL_INPUT(error, "give from 1 to %d numbers", MAX_SHOCK_VALUES);
    EACH_CHILD(item, list) {
        if (!node_number(item, "each", numbers++, error))
            return false;
    }
    return true;
}

static bool check_probabilities(const ShockText *shock, int count, Error *error) {
    double sum = 0;
    if (count != shock->count)
        return FAIL_INPUT(error, "there are %d values; give a probability for each", shock->count);
    for (int i = 0; i < count; i++) {
        if (shock->probability[i] < 0)
            return FAIL_INPUT(error, "a probability cannot be negative; give numbers from 0 to 1");
        sum += shock->probability[i];
    }
    return fabs(sum - 1) <= 1e-9 ||
           FAIL_INPUT(error, "the probabilities sum to %s; make them sum to 1",
                      number_fit(sum, 12).text);
}

/* More or fewer values than before start out equally likely. */
static bool accept_outcomes(void *context, const char *text, Error *error) {
    Editor *editor = context;
    const int index = editor_row(editor)->target.index;
    const bool probabilities = index % 2;
    ShockText *shock = &editor_draft(editor)->formulas.shock[index / 2];
    Document document = {0};
    int count = 0;
    const bool read =
        read_numbers(document_parse(&document, text, "", false, error),
                     probabilities ? shock->probability : shock->value, &count, error);
    pool_finish(&document.pool);
    if (!read || (probabilities && !check_probabilities(shock, count, error)))
        return false;
    for (int i = 0; count != shock->count && i < count; i++)
        shock->probability[i] = 1.0 / count;
    shock->count = count;
    editor_commit(editor, false, false);
    return true;
}

static bool accept_text(void *context, const char *text, Error *error) {
    Editor *editor = context;
    const Row *row = editor_row(editor);
    const bool formula = row->kind == ROW_FORMULA;

    size_t size = 0;
    char *field = row_text(row, editor_draft(editor), &size);
    if (strcmp(field, text) == 0)
        return true;
    if (!game_copy_text(field, size, "that", text, error) ||
        (formula && !check_formula(&editor->draft, row->role, text, error)))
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
    row_name(row, editor_column(editor), game, name, sizeof name);
    if (row_target(row, editor_column(editor), &target))
        prompt_number(editor, name, target);
    else if (row_is_flow(row) || row->kind == ROW_OWNER)
        edit_rename(editor, unused);
    else {
        char text[DESCRIPTION_SIZE];
        row_show(row, game, text);
        dialog_prompt(editor->dialog, name, text, false,
                      row->kind == ROW_OUTCOMES ? accept_outcomes : accept_text, editor);
    }
}
