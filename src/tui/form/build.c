#include "tui/form/build.h"

#include <string.h>

#include "base/text.h"
#include "game/typed.h"
#include "tui/form/declare.h"
#include "tui/form/guide.h"
#include "tui/form/mentions.h"
#include "tui/form/prompt.h"

/* To its value or its chief formula, if it has one. */
static void go_to(Editor *editor, Part part) {
    for (int r = 0; r < editor->form.count; r++) {
        const Row *row = &editor->form.row[r];
        const bool minor =
            row->kind == ROW_WORD || (row->role == FORMULA_SHOCK && row->target.index % 2 == 0);
        if (row->part.kind == part.kind && row->part.index == part.index && !minor) {
            editor->row = r;
            return;
        }
    }
}

/* A formula that fails once the draft is refreshed is named in the pane. */
static void commit_refreshed(Editor *editor) {
    Error later;
    game_refresh(&editor->draft, &later);
    editor_commit(editor, false, false);
}

static bool accept_new(void *context, const char *text, Error *error);

static void ask_name(Editor *editor, PartKind kind, int owner) {
    const Game *game = editor_game(editor);
    editor->errand.part.kind = kind;
    editor->errand.owner = owner;
    declare_ask_name(editor, game, kind, accept_new);
    if (kind == PART_CONTROL)
        text_format(editor->dialog->label, KEY_SIZE, "new control of %s", game->player_name[owner]);
}

/* Goes straight on to ask for what the new part needs. */
static bool accept_new(void *context, const char *text, Error *error) {
    Editor *editor = context;
    Part part = editor->errand.part;
    const int owner = editor->errand.owner;
    if (!part_add(editor_draft(editor), &part, text, owner, error))
        return false;
    commit_refreshed(editor);
    const Game *game = editor_game(editor);
    if (part.index >= part_count(game, part.kind))
        return true; /* out of memory, as has been said */
    if (part.kind == PART_CONTROL && !*game->formulas.payoff[owner])
        part = (Part){PART_PLAYER, owner};
    go_to(editor, part);
    if (editor->errand.part.kind == PART_PLAYER)
        ask_name(editor, PART_CONTROL, part.index);
    else if (part.kind != PART_CONTROL && part.kind != PART_REGIME)
        prompt_field(editor);
    return true;
}

static void pick_owner(void *context, int player) {
    Editor *editor = context;
    ask_name(editor, player < editor_game(editor)->players ? PART_CONTROL : PART_PLAYER, player);
}

static void pick_kind(void *context, int kind) {
    Editor *editor = context;
    if (kind == PART_CONTROL)
        declare_ask_owner(editor, editor_game(editor), "the new control", pick_owner);
    else
        ask_name(editor, kind, 0);
}

void build_add(Editor *editor) {
    MenuItem items[PART_COUNT];
    for (int kind = 0; kind < PART_COUNT; kind++)
        items[kind] = declare_item(kind);
    dialog_menu(editor->dialog, "add a", "", items, PART_COUNT,
                (int)guide_part(editor_game(editor)), pick_kind, editor);
}

static bool has_part(Editor *editor, const char *verb) {
    const bool has = editor_row(editor)->part.index >= 0;
    if (!has)
        message_say(editor->message, ROLE_PLAIN,
                    "Nothing here to %s. Move to a constant, a formula or a control first.", verb);
    return has;
}

static bool accept_name(void *context, const char *text, Error *error) {
    Editor *editor = context;
    const Part part = editor_row(editor)->part;
    if (strcmp(text, part_name(editor_game(editor), part)) == 0)
        return true;
    if (!part_rename(editor_draft(editor), part, text, error))
        return false;
    editor_commit(editor, false, false);
    return true;
}

void build_rename(Editor *editor) {
    const Part part = editor_row(editor)->part;
    if (!has_part(editor, "rename"))
        return;
    const char *name = part_name(editor_game(editor), part);
    dialog_prompt(editor->dialog, "new name", name, true, accept_name, editor);
    text_format(editor->dialog->hint, MESSAGE_SIZE,
                "Renames the %s %s%s. Enter accepts, Esc cancels.", PART_NOUNS[part.kind], name,
                part_is_symbol(part.kind) ? " in every formula" : "");
}

static void drop_override(Editor *editor, Target target) {
    Formulas *formulas = &editor_draft(editor)->formulas;
    formulas->regime[target.regime - 1].overrides[target.index] = false;
    *typed_text(&editor->draft, target) = '\0';
    message_say(editor->message, ROLE_PLAIN, "%s no longer changes %s. u undoes.",
                formulas->regime_name[target.regime - 1], formulas->constant_name[target.index]);
    commit_refreshed(editor);
}

void build_delete(Editor *editor) {
    const Row *row = editor_row(editor);
    const Part part = row->part;
    if (!has_part(editor, "delete"))
        return;
    if (row->kind == ROW_NUMBER && row->target.regime) {
        drop_override(editor, row->target);
        return;
    }
    const char *name = part_name(editor_game(editor), part);
    part_remove(editor_draft(editor), part);
    message_say(editor->message, ROLE_PLAIN, "Deleted the %s %s%s. u undoes.",
                PART_NOUNS[part.kind], name,
                part.kind == PART_PLAYER ? ", with its controls"
                : part_is_symbol(part.kind) && mentions_exist(&editor->draft, name)
                    ? ", which a formula still uses"
                    : "");
    commit_refreshed(editor);
}

void build_change_owner(Editor *editor) {
    const Part part = editor_row(editor)->part;
    Game *game = editor_draft(editor);
    if (part.kind != PART_CONTROL || game->players < 2) {
        message_say(editor->message, ROLE_PLAIN, "c hands a control to another player. %s first.",
                    game->players < 2 ? "Add one with a" : "Move to a control");
        return;
    }
    const int owner = (game->owner[part.index] + 1) % game->players;
    const Part moved = {PART_CONTROL, part_hand_over(game, part.index, owner)};
    message_say(editor->message, ROLE_PLAIN, "%s now chooses %s.", game->player_name[owner],
                part_name(game, moved));
    editor_commit(editor, false, false);
    go_to(editor, moved);
}

static void pick_override(void *context, int constant) {
    Editor *editor = context;
    const Target target = {TARGET_CONSTANT, .index = constant,
                           .regime = editor_row(editor)->target.regime};
    Game *game = editor_draft(editor);
    Error error;
    if (!game->formulas.regime[target.regime - 1].overrides[constant]) {
        if (!target_set(game, target, target_get(game, target), &error)) {
            message_say(editor->message, ROLE_WARNING, "%s", error.message);
            return;
        }
        editor_commit(editor, false, false);
    }
    for (int r = 0; r < editor->form.count; r++) {
        const Target other = editor->form.row[r].target;
        if (other.kind == TARGET_CONSTANT && other.regime == target.regime &&
            other.index == constant) {
            editor->row = r;
            prompt_field(editor);
        }
    }
}

static void ask_override(Editor *editor) {
    const Formulas *formulas = &editor_game(editor)->formulas;
    MenuItem items[MAX_CONSTANTS];
    for (int i = 0; i < formulas->constants; i++)
        items[i] = (MenuItem){formulas->constant_name[i]};
    if (formulas->constants)
        dialog_menu(editor->dialog, "constant",
                    "Which constant has a value of its own in this regime?", items,
                    formulas->constants, 0, pick_override, editor);
    else
        message_say(editor->message, ROLE_PLAIN, "There is no constant to change yet; a adds one.");
}

void build_enter(Editor *editor) {
    const Row *row = editor_row(editor);
    if (row->part.kind == PART_REGIME)
        ask_override(editor);
    else if (row->part.kind == PART_PLAYER)
        ask_name(editor, PART_CONTROL, row->part.index);
    else if (row->part.kind == PART_CONTROL)
        build_rename(editor);
    else
        build_add(editor);
}
