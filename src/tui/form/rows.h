/* The rows of the editor, worked out from the game. */
#pragma once

#include "game/target.h"
#include "tui/form/parts.h"
#include "tui/form/words.h"

typedef enum {
    ROW_HEADING,
    ROW_NUMBER, /* a setting, a row of borders or winds, a constant or an end of a box */
    ROW_OWNER,
    ROW_FORMULA,
    ROW_OUTCOMES, /* a discrete shock's values or probabilities */
    ROW_CONTROL,  /* one of those of the player target.other, or the lack of any */
    ROW_WORD,
    ROW_ADD, /* of a part, or of a value to target.regime */
    ROW_TITLE,
    ROW_DESCRIPTION
} RowKind;

typedef enum {
    FORMULA_RATE,
    FORMULA_PAYOFF,
    FORMULA_MIN,
    FORMULA_MAX,
    FORMULA_NOISE,
    FORMULA_TERMINAL,
    FORMULA_HAZARD,
    FORMULA_SHOCK,
    FORMULA_DEFINITION
} FormulaRole;

typedef struct {
    RowKind kind;
    Name label;
    int cells; /* one for each region, state or control; 0 for a single value */
    Target target;
    /* A formula's index is target.index. A hazard's is the regime that follows target.regime, and
     * the two rows of shock s have 2 s and 2 s + 1. */
    FormulaRole role;
    WordRole word;
    Part part; /* what n renames and d deletes here */
} Row;

/* A game of formulas has six rows for each state, three for each control and four for each player.
 */
enum {
    MAX_ROWS = 13 * MAX_DIMS + MAX_CONSTANTS + MAX_DEFINITIONS + 4 * MAX_SHOCKS +
               MAX_REGIMES * (MAX_REGIMES + MAX_CONSTANTS + 1) + SETTING_COUNT + 24,
    LABEL_COLUMN = -1
};
enum { FORM_LABEL_WIDTH = 11 }; /* columns, with the margin */

typedef struct {
    int count;
    Row row[MAX_ROWS];
} Form;

void form_build(Form *form, const Game *game);

static inline bool row_is_flow(const Row *row) {
    return row->kind == ROW_NUMBER &&
           (row->target.kind == TARGET_BORDER || row->target.kind == TARGET_WIND);
}

/* Whether the game cannot be solved while it is empty. */
bool row_is_required(const Row *row);
/* The formula that a row's one number was typed as, or NULL. */
const char *row_typed(const Row *row, const Game *game);
/* Whether it is a setting that only a method with a grid reads. */
bool row_needs_grid(const Row *row);
/* The number at a column. False where there is none: a region's name, or the matrix's diagonal. */
bool row_target(const Row *row, int column, Target *target);
/* The text of a formula, the title or the description, and the room that it has. */
char *row_text(const Row *row, const Game *game, size_t *size);
/* The same to read, or whatever else the row shows but a plain number. */
void row_show(const Row *row, const Game *game, char out[DESCRIPTION_SIZE]);
/* What the field is called, and one line on what it means. */
void row_name(const Row *row, int column, const Game *game, char *out, size_t size);
void row_help(const Row *row, int column, const Game *game, char *out, size_t size);
