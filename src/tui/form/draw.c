#include "tui/form/draw.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "chart/table.h"
#include "tui/heading.h"

enum { NARROW_CELL = 6, WIDE_CELL = 7, ROOMY_CELL = 9, NARROWEST_FORM = 30 };

int form_width(Editor *editor, int screen_width) {
    const Game *game = editor_game(editor);
    const int most = max_int(NARROWEST_FORM, screen_width * 45 / 100) - FORM_LABEL_WIDTH - 1;
    const int columns = game->has_formulas ? MAX_DIMS : game->states;
    editor->cell_width = screen_width >= 110 && columns * ROOMY_CELL <= most ? ROOMY_CELL
                         : game->has_formulas || columns * WIDE_CELL <= most ? WIDE_CELL
                                                                             : NARROW_CELL;
    return max_int(NARROWEST_FORM,
                   FORM_LABEL_WIDTH + 1 +
                       min_int(columns, most / editor->cell_width) * editor->cell_width);
}

/* Brackets mark the cursor even where reverse video does not show. */
static void draw_field(Area line, int x, const char *text, bool selected, Role role) {
    const int end = area_text(line, x, 0, selected ? ROLE_SELECTED : role, "%s", text);
    if (selected) {
        area_put(line, x - 1, 0, '[', ROLE_SELECTED);
        area_put(line, min_int(end, line.width - 1), 0, ']', ROLE_SELECTED);
    }
}

static NumberText value_text(const Game *game, Target target, int width) {
    const double value = target_get(game, target);
    const bool worded =
        target.kind == TARGET_SETTING && (SETTINGS[target.setting].choices || isnan(value) ||
                                          (SETTINGS[target.setting].word && value == SETTING_WORD));
    if (target.kind == TARGET_SETTING && SETTINGS[target.setting].names_player && !worded) {
        NumberText name;
        text_sanitise(name.text, sizeof name.text, game->player_name[(int)value - 1]);
        return name;
    }
    if (worded)
        return setting_text(target.setting, value);
    if (isnan(value)) /* an end of a box that is left out */
        return (NumberText){"none"};
    NumberText text = number_fit(value, width);
    if (strncmp(text.text, "0.", 2) == 0 && (int)strlen(text.text) > width)
        memmove(text.text, text.text + 1, strlen(text.text));
    return text;
}

static void cell_text(const Editor *editor, const Row *row, int column, char *out, size_t size) {
    const Game *game = editor_game(editor);
    const int width = editor->cell_width - 1;
    Target target;
    if (row->kind == ROW_HEADING)
        shorten_name(game->state_name[column], width, out, size);
    else if (row->kind == ROW_OWNER)
        text_format(out, size, "%d", game->owner[column] + 1);
    else
        text_format(out, size, "%s",
                    row_target(row, column, &target) ? value_text(game, target, width).text : ".");
}

static void draw_cells(const Editor *editor, const Row *row, Area line, int cursor) {
    const int shown = (line.width - FORM_LABEL_WIDTH - 1) / editor->cell_width;
    const int first = min_int(editor->first_column, max_int(0, row->cells - shown));
    if (row->kind == ROW_HEADING)
        area_clear(area_part(line, FORM_LABEL_WIDTH, 0,
                             min_int(shown, row->cells) * editor->cell_width + 1, 1),
                   ROLE_PLAIN);
    for (int column = first; column < min_int(row->cells, first + shown); column++) {
        Name text;
        cell_text(editor, row, column, text, sizeof text);
        const int end = FORM_LABEL_WIDTH + (column - first + 1) * editor->cell_width;
        draw_field(line, end - text_width(text), text, column == cursor,
                   row->kind == ROW_HEADING && column == editor->focus ? ROLE_STRONG : ROLE_PLAIN);
    }
    if (row->kind == ROW_HEADING && first > 0)
        area_put(line, FORM_LABEL_WIDTH, 0, '<', ROLE_STRONG);
    if (row->kind == ROW_HEADING && first + shown < row->cells)
        area_put(line, line.width - 1, 0, '>', ROLE_STRONG);
}

static void draw_row(const Editor *editor, int index, Area line) {
    enum { NOWHERE = -2 };
    const Row *row = &editor->form.row[index];
    const int cursor = index == editor->row ? editor_column(editor) : NOWHERE;
    Name label;
    shorten_name(row->label, FORM_LABEL_WIDTH - 2, label, sizeof label);
    if (row->kind == ROW_HEADING)
        draw_heading_rule(line, row->label);
    else
        draw_field(line, 2, label, row->cells && cursor == LABEL_COLUMN, ROLE_PLAIN);
    if (row->cells) {
        draw_cells(editor, row, line, cursor);
    } else if (row->kind != ROW_HEADING) {
        char text[DESCRIPTION_SIZE];
        if (row->kind == ROW_NUMBER)
            text_format(text, sizeof text, "%s",
                        value_text(editor_game(editor), row->target, 12).text);
        else
            row_show(row, editor_game(editor), text);
        const int x = FORM_LABEL_WIDTH + max_int(1, editor->cell_width - text_width(text));
        draw_field(line, row->kind == ROW_NUMBER ? x : FORM_LABEL_WIDTH + 1, *text ? text : "none",
                   cursor != NOWHERE, ROLE_PLAIN);
        if (text_width(text) > line.width - FORM_LABEL_WIDTH - 2)
            area_text(line, line.width - 3, 0, cursor != NOWHERE ? ROLE_SELECTED : ROLE_PLAIN,
                      "..%c", cursor != NOWHERE ? ']' : ' ');
    }
}

void form_draw(Editor *editor, Area area) {
    const Form *form = &editor->form;
    const int shown = max_int(1, (area.width - FORM_LABEL_WIDTH - 1) / editor->cell_width);
    editor->area = area;
    editor->first_row =
        clamp_int(editor->first_row, editor->row - area.height + 1, editor->row - 1);
    editor->first_row = clamp_int(editor->first_row, 0, max_int(0, form->count - area.height));
    if (editor_column(editor) != LABEL_COLUMN)
        editor->first_column = clamp_int(editor->first_column, editor_column(editor) - shown + 1,
                                         editor_column(editor));
    else if (!editor_game(editor)->has_formulas)
        editor->first_column =
            clamp_int(editor->first_column, editor->focus - shown + 1, editor->focus);
    for (int y = 0; y < area.height && editor->first_row + y < form->count; y++) {
        int index = editor->first_row + y;
        while (y == 0 && index != editor->row && form->row[index].kind != ROW_HEADING)
            index--; /* the section's heading, with its column names, stays on top */
        draw_row(editor, index, area_part(area, 0, y, area.width, 1));
    }
}
