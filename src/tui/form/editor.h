/* The game being edited, and the cursor on its form. An edit is made on a draft, so a refused one
 * changes nothing. */
#pragma once

#include "tui/dialog.h"
#include "tui/form/rows.h"
#include "tui/jobs.h"

enum { MAX_FORM_LINES = 512 };

struct Editor;
/* Puts typed text into the draft, once every name in it is declared. */
typedef bool Apply(struct Editor *editor, const char *text, Error *error);

/* An edit that takes several dialogs. */
typedef struct {
    Part part;     /* being added or changed */
    int owner;     /* of a control */
    Name name;     /* that is unknown */
    Dialog origin; /* the prompt to go back to */
    char text[DESCRIPTION_SIZE];
    Apply *apply;
} Errand;

typedef struct Editor {
    History history;
    Game draft;
    Form form;
    Errand errand;
    int row, column, first_row, first_column;
    int focus;         /* the selected control: in the pollution game, a region */
    double last_nudge; /* its time, or 0 once another key is pressed */
    Area area;         /* where the form was last drawn; its canvas is gone */
    int cell_width;
    int lines, row_on_line[MAX_FORM_LINES]; /* as drawn: a long formula takes several */

    Jobs *jobs;
    Dialog *dialog;
    Message *message;
} Editor;

/* Starts afresh on the draft, with nothing to undo. Changes nothing when out of memory. */
bool editor_start(Editor *editor);
/* Makes the draft the current game. */
void editor_commit(Editor *editor, bool same_problem, bool amend);
/* -1 undoes and +1 redoes. */
void editor_retrace(Editor *editor, int direction);
/* Commits; then, if the cursor's row was the one waiting in a half-built game, leads to the next.
 */
void editor_commit_step(Editor *editor);
/* Moves the cursor back onto a field, and the focus with it. */
void editor_settle(Editor *editor);

static inline const Game *editor_game(const Editor *editor) {
    return &history_now(&editor->history)->game;
}

static inline Game *editor_draft(Editor *editor) {
    editor->draft = *editor_game(editor);
    return &editor->draft;
}

static inline const Row *editor_row(const Editor *editor) {
    return &editor->form.row[editor->row];
}

static inline int editor_column(const Editor *editor) {
    return min_int(editor->column, editor_row(editor)->cells - 1);
}
