/* The rows of the editor, worked out from the game. */
#pragma once

#include "game/target.h"

typedef enum {
    ROW_HEADING,
    ROW_NUMBER, /* a setting, a row of borders or winds, a constant or an end of a box */
    ROW_OWNER,
    ROW_FORMULA,
    ROW_OUTCOMES, /* a discrete shock's values or probabilities */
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
    FORMULA_SHOCK
} FormulaRole;

typedef struct {
    RowKind kind;
    Name label;
    int cells; /* one for each region, state or control; 0 for a single value */
    Target target;
    /* A formula's index is target.index. A hazard's is the regime that follows target.regime, and
     * the two rows of shock s have 2 s and 2 s + 1. */
    FormulaRole role;
} Row;

/* A game of formulas has four rows for each state, and two for each control and player. */
enum {
    MAX_ROWS = 8 * MAX_DIMS + MAX_CONSTANTS + 3 * MAX_SHOCKS +
               MAX_REGIMES * (MAX_REGIMES + MAX_CONSTANTS) + SETTING_COUNT + 16,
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

/* Whether it is a setting that only a method with a grid reads. */
bool row_needs_grid(const Row *row);
/* The number at a column. False where there is none: a region's name, or the matrix's diagonal. */
bool row_target(const Row *row, int column, Target *target);
/* The text of a formula, the title or the description, and the room that it has. */
char *row_text(const Row *row, const Game *game, size_t *size);
/* The same to read, or a list of outcomes. */
void row_show(const Row *row, const Game *game, char out[DESCRIPTION_SIZE]);
/* What the field is called, and one line on what it means. */
void row_name(const Row *row, int column, const Game *game, char *out, size_t size);
void row_help(const Row *row, int column, const Game *game, char *out, size_t size);
