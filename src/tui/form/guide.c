#include "tui/form/guide.h"

#include "base/text.h"
#include "game/formula.h"

/* Whether it is empty and must not be, or uses a name that the game lacks. */
static bool is_waiting(const Row *row, const Game *game, Name unknown) {
    char text[DESCRIPTION_SIZE];
    Error ignored;
    *unknown = '\0';
    if (row->kind != ROW_FORMULA && !row_is_required(row) && !row_typed(row, game))
        return false;
    row_show(row, game, text);
    if (*text)
        formula_check_syntax(game, text, unknown, &ignored);
    return *unknown || (!*text && row_is_required(row));
}

int guide_row(const Form *form, const Game *game) {
    Name unknown;
    for (int r = 0; game->has_formulas && r < form->count; r++) {
        const Row *row = &form->row[r];
        /* A payoff is written in terms of the controls, so they come first. */
        if (row->role == FORMULA_PAYOFF && row[1].part.kind != PART_CONTROL)
            return r + 1;
        if (is_waiting(row, game, unknown) ||
            (row->kind == ROW_ADD && !(game->states && game->players)))
            return r;
    }
    return -1;
}

PartKind guide_part(const Game *game) {
    return game->states && !game->players ? PART_PLAYER : PART_STATE;
}

void guide_step(const Form *form, const Game *game, int cursor, char out[MESSAGE_SIZE]) {
    const int at = guide_row(form, game);
    *out = '\0';
    if (at < 0)
        return;
    const Row *row = &form->row[at];
    const char *press = at == cursor ? "press Enter" : "go to it and press Enter";
    char name[KEY_SIZE];
    Name unknown;
    row_name(row, LABEL_COLUMN, game, name, sizeof name);
    is_waiting(row, game, unknown);
    if (row->kind == ROW_ADD)
        text_format(out, MESSAGE_SIZE, "Next: press a, and add a %s.",
                    PART_NOUNS[guide_part(game)]);
    else if (*unknown)
        text_format(out, MESSAGE_SIZE, "Next: %s uses the unknown name %s; %s.", name, unknown,
                    press);
    else if (row->kind == ROW_CONTROL)
        text_format(out, MESSAGE_SIZE, "Next: what %s chooses; %s.", part_name(game, row->part),
                    press);
    else
        text_format(out, MESSAGE_SIZE, "Next: %s; %s.", name, press);
}
