#include "tui/form/cursor.h"

#include <stdlib.h>

static void set_focus(Editor *editor, int focus) {
    if (focus != editor->focus)
        jobs_invalidate(editor->jobs, JOB_DEPART);
    editor->focus = focus;
}

static void follow_cursor(Editor *editor) {
    editor_settle(editor);
    if (row_is_flow(editor_row(editor)))
        set_focus(editor, editor_row(editor)->target.index);
    else if (!editor_game(editor)->has_formulas && editor_column(editor) != LABEL_COLUMN)
        set_focus(editor, editor_column(editor));
}

void cursor_vertical(Editor *editor, int rows) {
    for (int left = abs(rows), at = editor->row; left > 0;) {
        at += rows < 0 ? -1 : 1;
        if (at < 0 || at == editor->form.count)
            break;
        if (editor->form.row[at].kind != ROW_HEADING) {
            editor->row = at;
            left--;
        }
    }
    follow_cursor(editor);
}

void cursor_horizontal(Editor *editor, int columns) {
    if (editor_row(editor)->cells)
        editor->column =
            clamp_int(editor_column(editor) + columns, LABEL_COLUMN, editor_row(editor)->cells - 1);
    follow_cursor(editor);
}

void cursor_section(Editor *editor, int direction) {
    const Form *form = &editor->form;
    int at = editor->row;
    for (int headings = direction < 0 ? 2 : 1; headings > 0;) {
        at = (at + direction + form->count) % form->count;
        headings -= form->row[at].kind == ROW_HEADING;
    }
    int end = at + 1;
    while (end < form->count && form->row[end].kind != ROW_HEADING)
        end++;
    editor->first_row = min_int(at, max_int(editor->first_row, end - editor->area.height));
    editor->row = at;
    editor->column = LABEL_COLUMN;
    follow_cursor(editor);
}

void cursor_focus(Editor *editor, int direction) {
    const Game *game = editor_game(editor);
    if (!game->controls) {
        message_say(editor->message, ROLE_PLAIN, "There is no control to select yet; a adds one.");
        return;
    }
    const int focus = (editor->focus + direction + game->controls) % game->controls;
    if (row_is_flow(editor_row(editor)))
        editor->row += focus - editor_row(editor)->target.index;
    else if (!game->has_formulas && editor->column != LABEL_COLUMN)
        editor->column = focus;
    set_focus(editor, focus);
    message_say(editor->message, ROLE_PLAIN, "Selected %s.", game_control_name(game, focus));
}

void cursor_click(Editor *editor, int column, int line) {
    const Area form = editor->area;
    const int x = column - form.x, y = line - form.y;
    if (x >= 0 && x < form.width && y >= 0 && y < editor->lines) {
        editor->row = editor->row_on_line[y];
        editor->column = x < FORM_LABEL_WIDTH
                             ? LABEL_COLUMN
                             : editor->first_column + (x - FORM_LABEL_WIDTH) / editor->cell_width;
        follow_cursor(editor);
    }
}
