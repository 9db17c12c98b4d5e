#include "tui/form/declare.h"

#include <string.h>

#include "base/text.h"
#include "game/formula.h"
#include "game/typed.h"

static const PartKind SYMBOLS[] = {PART_CONSTANT, PART_STATE, PART_CONTROL, PART_DEFINITION,
                                   PART_SHOCK};

MenuItem declare_item(PartKind kind) {
    static const char *const helps[PART_COUNT] = {
        [PART_STATE] = "A state changes over time, as a price or a stock does.",
        [PART_PLAYER] = "A player chooses controls, to maximise a payoff.",
        [PART_CONTROL] = "A control is what a player chooses, such as an output.",
        [PART_CONSTANT] = "A constant is a named number, which can be nudged and swept.",
        [PART_DEFINITION] = "A definition is a name for a formula, to use in others.",
        [PART_SHOCK] = "A shock is drawn afresh each period, in discrete time.",
        [PART_REGIME] = "A regime has constants of its own, and switches to others by chance."};
    return (MenuItem){PART_NOUNS[kind], helps[kind]};
}

void declare_ask_name(Editor *editor, const Game *game, PartKind kind, PromptAnswer *accept) {
    static const char *const examples[PART_COUNT] = {
        "x or price", "Firm 1", "u or q1", "a or beta", "y or profit", "e", "calm"};
    Name label, numbered = "";
    text_format(label, sizeof label, "name of the new %s", PART_NOUNS[kind]);
    if (kind == PART_PLAYER)
        text_format(numbered, sizeof numbered, "Player %d", game->players + 1);
    dialog_prompt(editor->dialog, label, numbered, true, accept, editor);
    text_format(editor->dialog->hint, MESSAGE_SIZE,
                "%s\nType a name, such as %s. Enter accepts, Esc cancels.", declare_item(kind).help,
                examples[kind]);
}

void declare_ask_owner(Editor *editor, const Game *game, const char *control, MenuAnswer *pick) {
    const Row *row = editor_row(editor);
    MenuItem items[MAX_MENU_ITEMS];
    char question[MESSAGE_SIZE];
    for (int i = 0; i <= game->players; i++)
        items[i] = (MenuItem){i < game->players ? game->player_name[i] : "a new player"};
    text_format(question, sizeof question, "Who chooses %s?", control);
    const int likely = row->kind == ROW_CONTROL        ? row->target.other
                       : row->part.kind == PART_PLAYER ? row->part.index
                                                       : game->players;
    dialog_menu(editor->dialog, "player", question, items, game->players + 1, likely, pick, editor);
}

static void go_back(void *context) {
    Editor *editor = context;
    *editor->dialog = editor->errand.origin;
    editor->dialog->kind = DIALOG_PROMPT;
    editor->dialog->selected = false;
}

static bool proceed(Editor *editor, Error *error);

static void proceed_or_go_back(Editor *editor, bool sound, Error *error) {
    if (sound && proceed(editor, error))
        return;
    go_back(editor);
    message_say(editor->message, ROLE_WARNING, "%s", error->message);
}

static bool add_unknown(Editor *editor, PartKind kind, int owner, Error *error) {
    editor->errand.part.kind = kind;
    return part_add(&editor->draft, &editor->errand.part, editor->errand.name, owner, error);
}

static bool accept_value(void *context, const char *text, Error *error) {
    Editor *editor = context;
    const Target constant = {TARGET_CONSTANT, .index = editor->errand.part.index};
    Game *draft = &editor->draft;
    if (typed_is_formula(draft, constant, text) ? !typed_keep(draft, constant, text, error)
                                                : !target_set_text(draft, constant, text, error))
        return false;
    proceed_or_go_back(editor, true, error);
    return true;
}

/* What a slip of the finger, or a missing end, might explain. */
static void describe_unknown(const Editor *editor, char out[MESSAGE_SIZE]) {
    const Game *game = &editor->draft;
    const char *name = editor->errand.name;
    Suggestion near = {.word = name};
    for (int k = 0; strlen(name) > 2 && k < COUNT_OF(SYMBOLS); k++)
        for (int i = 0; i < part_count(game, SYMBOLS[k]); i++)
            suggestion_offer(&near, part_name(game, (Part){SYMBOLS[k], i}));
    if (near.best)
        text_format(out, MESSAGE_SIZE, "'%s' is new; did you mean '%s'?", name, near.best);
    else
        text_format(out, MESSAGE_SIZE, "'%s' is new%s.", name,
                    strcmp(name, "t") == 0 ? "; it is the time only once there is an end time"
                                           : "");
}

static bool ask_value(Editor *editor, Error *error) {
    char label[KEY_SIZE];
    Dialog *dialog = editor->dialog;
    text_format(label, sizeof label, "value of %s", editor->errand.name);
    dialog_prompt(dialog, label, "", false, accept_value, editor);
    describe_unknown(editor, dialog->hint);
    text_append(dialog->hint, MESSAGE_SIZE, " Type a number to make it a constant; Esc goes back.");
    dialog->back = go_back;
    return add_unknown(editor, PART_CONSTANT, 0, error);
}

static bool accept_owner(void *context, const char *text, Error *error) {
    Editor *editor = context;
    Part player = {PART_PLAYER};
    if (!part_add(&editor->draft, &player, text, 0, error))
        return false;
    proceed_or_go_back(editor, add_unknown(editor, PART_CONTROL, player.index, error), error);
    return true;
}

static void pick_owner(void *context, int player) {
    Editor *editor = context;
    Error error;
    if (player < editor->draft.players) {
        proceed_or_go_back(editor, add_unknown(editor, PART_CONTROL, player, &error), &error);
        return;
    }
    declare_ask_name(editor, &editor->draft, PART_PLAYER, accept_owner);
    text_format(editor->dialog->hint, MESSAGE_SIZE,
                "Name the player who chooses %s. Enter accepts, Esc goes back.",
                editor->errand.name);
    editor->dialog->back = go_back;
}

static void pick_kind(void *context, int item) {
    Editor *editor = context;
    const PartKind kind = SYMBOLS[item];
    Error error;
    if (kind == PART_CONTROL && editor->draft.players) {
        declare_ask_owner(editor, &editor->draft, editor->errand.name, pick_owner);
        editor->dialog->back = go_back;
    } else if (kind == PART_CONTROL) {
        pick_owner(editor, 0);
    } else if (kind != PART_CONSTANT) {
        proceed_or_go_back(editor, add_unknown(editor, kind, 0, &error), &error);
    } else if (!ask_value(editor, &error)) {
        proceed_or_go_back(editor, false, &error);
    }
}

static void ask_kind(Editor *editor) {
    MenuItem items[COUNT_OF(SYMBOLS)];
    char text[MESSAGE_SIZE], label[KEY_SIZE];
    for (int k = 0; k < COUNT_OF(SYMBOLS); k++)
        items[k] = declare_item(SYMBOLS[k]);
    describe_unknown(editor, text);
    text_format(label, sizeof label, "make %s a", editor->errand.name);
    dialog_menu(editor->dialog, label, text, items, COUNT_OF(items), 0, pick_kind, editor);
    editor->dialog->back = go_back;
}

static bool proceed(Editor *editor, Error *error) {
    Errand *errand = &editor->errand;
    const Row *row = editor_row(editor);
    const Formulas *formulas = &editor->draft.formulas;
    /* The value of a new constant may bring new names of its own. */
    for (int i = editor_game(editor)->formulas.constants; i < formulas->constants; i++)
        if (*formulas->constant_text[i] &&
            formula_check_syntax(&editor->draft, formulas->constant_text[i], errand->name, error) &&
            *errand->name)
            return ask_value(editor, error);
    if (!formula_check_syntax(&editor->draft, errand->text, errand->name, error))
        return false;
    if (!*errand->name) {
        Error repeated; /* by the edit's own check, unless the edit mends it */
        game_refresh(&editor->draft, &repeated);
        return errand->apply(editor, errand->text, error);
    }
    if (row->kind == ROW_NUMBER || row->role == FORMULA_SHOCK)
        return ask_value(editor, error);
    ask_kind(editor);
    return true;
}

void declare_and_apply(Editor *editor, const char *text, Apply *apply) {
    Errand *errand = &editor->errand;
    Error error;
    errand->origin = *editor->dialog;
    errand->apply = apply;
    text_format(errand->text, sizeof errand->text, "%s", text);
    editor_draft(editor);
    proceed_or_go_back(editor, true, &error);
}
