#include "tui/form/prompt.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "game/complete.h"
#include "game/document.h"
#include "game/formula.h"
#include "game/typed.h"
#include "tui/form/declare.h"

static Target cursor_target(const Editor *editor) {
    Target target;
    row_target(editor_row(editor), editor_column(editor), &target);
    return target;
}

static bool apply_number(Editor *editor, const char *text, Error *error) {
    const Target target = cursor_target(editor);
    const Game *before = editor_game(editor);
    if (!target_set_text(&editor->draft, target, text, error))
        return false;
    if (target_differs(&editor->draft, before, target) ||
        editor->draft.formulas.constants != before->formulas.constants)
        editor_commit_step(editor);
    return true;
}

static bool accept_number(void *context, const char *text, Error *error) {
    Editor *editor = context;
    const Game *draft = editor_draft(editor);
    if (*text == '[' || !typed_is_formula(draft, cursor_target(editor), text))
        return apply_number(editor, text, error);
    declare_and_apply(editor, text, apply_number);
    return true;
}

/* A definition that is still empty, or that lacks a name, is the guide's business. */
static bool awaits_definition(const Game *game, const char *text) {
    const Formulas *formulas = &game->formulas;
    for (int d = 0; d < formulas->definitions; d++) {
        Name unknown = "";
        Error ignored;
        if (formula_uses(game, text, formulas->definition_name[d]) &&
            (!formula_check_syntax(game, formulas->definition[d], unknown, &ignored) || *unknown))
            return true;
    }
    return false;
}

/* As when the game is read from a file. */
static bool apply_formula(Editor *editor, const char *text, Error *error) {
    static const Uses uses[FORMULA_DEFINITION + 1] = {
        [FORMULA_MIN] = USES_MIN,          [FORMULA_MAX] = USES_MAX,
        [FORMULA_NOISE] = USES_NO_SHOCKS,  [FORMULA_TERMINAL] = USES_STATES,
        [FORMULA_HAZARD] = USES_NO_SHOCKS, [FORMULA_SHOCK] = USES_CONSTANTS};
    Game *game = &editor->draft;
    Row row = *editor_row(editor);
    /* A control that was just declared may have gone in before this one. */
    while (row.part.kind == PART_CONTROL && strcmp(game->formulas.control_name[row.target.index],
                                                   part_name(editor_game(editor), row.part)) != 0)
        row.target.index++;
    size_t size = 0;
    char *field = row_text(&row, game, &size);
    const bool same = strcmp(field, text) == 0;
    if (!game_copy_text(field, size, "the formula", text, error) ||
        (*text && !awaits_definition(game, text) &&
         !formula_check_uses(game, text, uses[row.role], error)) ||
        !game_refresh(game, error))
        return false;
    bool declared = false;
    for (int kind = 0; kind < PART_COUNT; kind++)
        declared |= part_count(game, kind) != part_count(editor_game(editor), kind);
    if (!same || declared)
        editor_commit_step(editor);
    return true;
}

static bool accept_formula(void *context, const char *text, Error *error) {
    Editor *editor = context;
    if (!*text && !row_is_required(editor_row(editor))) {
        editor_draft(editor);
        return apply_formula(editor, text, error);
    }
    declare_and_apply(editor, text, apply_formula);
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
    editor_commit_step(editor);
    return true;
}

static bool accept_prose(void *context, const char *text, Error *error) {
    Editor *editor = context;
    size_t size = 0;
    char *field = row_text(editor_row(editor), editor_draft(editor), &size);
    if (strcmp(field, text) == 0)
        return true;
    if (!game_copy_text(field, size, "that", text, error))
        return false;
    editor_commit(editor, true, false);
    return true;
}

static void append_value(const Game *game, Target target, char text[DESCRIPTION_SIZE]) {
    const double value = target_get(game, target);
    const char *formula = target_formula(game, target);
    text_append(text, DESCRIPTION_SIZE, "%s",
                *formula                        ? formula
                : target.kind == TARGET_SETTING ? setting_text(target.setting, value).text
                : isnan(value)                  ? "none"
                                                : number_exact(value).text);
}

static void prompt_number(Editor *editor, const char *name, Target target) {
    const Game *game = editor_game(editor);
    const bool setting = target.kind == TARGET_SETTING;
    const bool list = setting && target.index == ALL && !game_setting_uniform(game, target.setting);
    char text[DESCRIPTION_SIZE] = "";
    for (int i = 0; list && i < game_setting_length(game, target.setting); i++) {
        const Target one = {TARGET_SETTING, target.setting, i};
        const char *quote = strchr(target_formula(game, one), ',') ? "\"" : "";
        text_append(text, sizeof text, "%s%s", i ? ", " : "[", quote);
        append_value(game, one, text);
        text_append(text, sizeof text, "%s", quote);
    }
    if (list)
        text_append(text, sizeof text, "]");
    else
        append_value(game, target, text);
    dialog_prompt(editor->dialog, name, text, true, accept_number, editor);
    if (!setting && game->has_formulas)
        text_format(editor->dialog->hint, MESSAGE_SIZE,
                    "Type a number, or a formula of constants. Enter accepts, Esc cancels.");
    if (!setting)
        return;
    char range[96];
    setting_range(target.setting, range, sizeof range);
    editor->dialog->choices = SETTINGS[target.setting].choices;
    text_format(editor->dialog->hint, sizeof editor->dialog->hint,
                editor->dialog->choices ? "Tab picks %s." : "Type %s. Enter accepts, Esc cancels.",
                range);
}

static void pick_word(void *context, int choice) {
    Editor *editor = context;
    const Row *row = editor_row(editor);
    Error error;
    if (choice == word_get(editor_game(editor), row->word, row->part.index))
        return;
    word_set(editor_draft(editor), row->word, row->part.index, choice);
    if (!game_refresh(&editor->draft, &error)) {
        message_say(editor->message, ROLE_WARNING, "%s", error.message);
        return;
    }
    editor_commit_step(editor);
    if (editor_row(editor)[1].kind == ROW_OUTCOMES) {
        editor->row++;
        editor->message->text[0] = '\0';
        prompt_field(editor);
        editor->dialog->selected = true;
    }
}

static void prompt_word(Editor *editor, const char *name) {
    const Row *row = editor_row(editor);
    MenuItem items[MAX_MENU_ITEMS];
    int count = 0;
    for (; word_text(row->word, count); count++)
        items[count] = (MenuItem){word_text(row->word, count), word_help(row->word, count)};
    dialog_menu(editor->dialog, name, "", items, count,
                word_get(editor_game(editor), row->word, row->part.index), pick_word, editor);
}

static const char *formula_hint(const Row *row, const Formulas *formulas) {
    static const char *const hints[] = {
        [FORMULA_RATE] = "How fast it changes, such as u - d * x.",
        [FORMULA_PAYOFF] = "What the player gains at each moment, such as p * u - u^2 / 2.",
        [FORMULA_MIN] = "The least that can be chosen, such as 0; empty for no bound.",
        [FORMULA_MAX] = "The most that can be chosen, such as x; empty for no bound.",
        [FORMULA_NOISE] = "What multiplies dW, such as 0.1 * x; empty for no noise.",
        [FORMULA_TERMINAL] = "What is paid at the end, in terms of the states; empty for nothing.",
        [FORMULA_HAZARD] = "The rate of switching, such as 0.02 * x^2; empty for never.",
        [FORMULA_SHOCK] = "A number, or a formula of constants.",
        [FORMULA_DEFINITION] = "What the name stands for, such as k^0.3."};
    if (row->role == FORMULA_RATE && formulas->is_next[row->part.index])
        return "Its value in the next period, such as 0.9 * x + u.";
    if (row->role == FORMULA_PAYOFF && formulas->is_cost[row->part.index])
        return "What the player loses at each moment, such as x^2 + u^2.";
    return hints[row->role];
}

void prompt_field(Editor *editor) {
    const Row *row = editor_row(editor);
    const Game *game = editor_game(editor);
    char name[KEY_SIZE], text[DESCRIPTION_SIZE];
    Target target;
    row_name(row, editor_column(editor), game, name, sizeof name);
    if (row_target(row, editor_column(editor), &target)) {
        prompt_number(editor, name, target);
        return;
    }
    if (row->kind == ROW_WORD) {
        prompt_word(editor, name);
        return;
    }
    row_show(row, game, text);
    dialog_prompt(editor->dialog, name, text, false,
                  row->kind == ROW_OUTCOMES  ? accept_outcomes
                  : row->kind == ROW_FORMULA ? accept_formula
                                             : accept_prose,
                  editor);
    if (row->kind == ROW_FORMULA)
        text_format(editor->dialog->hint, MESSAGE_SIZE,
                    "%s\nYou will be asked about any new name. Enter accepts, Esc cancels.",
                    formula_hint(row, &game->formulas));
    else if (row->kind == ROW_OUTCOMES)
        text_format(editor->dialog->hint, MESSAGE_SIZE,
                    "Type a list, such as [0.4, 0.6]. Enter accepts, Esc cancels.");
}
