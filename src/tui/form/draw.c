#include "tui/form/draw.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "chart/table.h"
#include "tui/heading.h"

enum { NARROW_CELL = 6, WIDE_CELL = 7, ROOMY_CELL = 9, NARROWEST_FORM = 30 };
enum { NARROW_TABLE = 34, WIDE_TABLE = 46 };

int form_width(Editor *editor, int screen_width) {
    const Game *game = editor_game(editor);
    const int most = max_int(NARROWEST_FORM, screen_width * 45 / 100) - FORM_LABEL_WIDTH - 1;
    const int columns = game->has_formulas ? MAX_DIMS : game->states;
    editor->cell_width = screen_width >= 110 && columns * ROOMY_CELL <= most ? ROOMY_CELL
                         : game->has_formulas || columns * WIDE_CELL <= most ? WIDE_CELL
                                                                             : NARROW_CELL;
    /* A view's table goes under the form, if it is wide enough. */
    const int for_table = screen_width >= 140                         ? WIDE_TABLE
                          : screen_width >= 80 && !game->has_formulas ? NARROW_TABLE
                                                                      : NARROWEST_FORM;
    return max_int(for_table, FORM_LABEL_WIDTH + 1 +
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

/* The end of the part that goes on one line: by choice before a + or -, else at any operator. */
static const char *line_end(const char *text, int width) {
    const char *end = text, *term = NULL, *gap = NULL;
    for (int used = 0; *end;) {
        const char *next = end;
        if (end > text && strchr(" +-*/,", *end))
            gap = end;
        if (2 * used > width && (*end == '+' || *end == '-') && end[-1] == ' ')
            term = end;
        used += character_width(utf8_next(&next));
        if (used > width && end > text)
            return term ? term : gap ? gap : end;
        end = next;
    }
    return end;
}

/* In at most `most` lines, the last of which marks a cut. Returns how many it took. */
static int draw_text(Area area, const char *text, int most, bool selected) {
    const Role role = selected ? ROLE_SELECTED : ROLE_PLAIN;
    const int width = area.width - 2;
    int y = 0, x = 1;
    for (; *text && y < most; y++) {
        const char *end = line_end(text, width);
        x = area_text(area, 1, y, role, "%.*s", (int)(end - text), text);
        text = end + strspn(end, " ");
    }
    if (*text)
        x = area_text(area, min_int(x, width - 1), y - 1, role, "..");
    if (selected) {
        area_put(area, 0, 0, '[', role);
        area_put(area, min_int(x, area.width - 1), y - 1, ']', role);
    }
    return y;
}

/* Returns the lines that it takes, at most `room`. An area with no canvas only measures. */
static int draw_row(const Editor *editor, int index, Area area, int room) {
    enum { NOWHERE = -2, UNSELECTED_LINES = 3 };
    const Row *row = &editor->form.row[index];
    const Game *game = editor_game(editor);
    const bool selected = index == editor->row;
    const int cursor = selected ? editor_column(editor) : NOWHERE;
    const Area line = area_part(area, 0, 0, area.width, 1);
    char text[DESCRIPTION_SIZE];
    shorten_name(row->label, FORM_LABEL_WIDTH - 2, text, sizeof text);
    if (row->kind != ROW_HEADING)
        draw_field(line, 2, text, row->cells && cursor == LABEL_COLUMN, ROLE_PLAIN);
    else if (area.canvas)
        draw_heading_rule(line, row->label);
    if (row->cells && area.canvas)
        draw_cells(editor, row, line, cursor);
    if (row->cells || row->kind == ROW_HEADING)
        return 1;
    if (row->kind == ROW_NUMBER && !row_typed(row, game)) {
        const NumberText value = value_text(game, row->target, 12);
        draw_field(line, FORM_LABEL_WIDTH + max_int(1, editor->cell_width - text_width(value.text)),
                   value.text, selected, ROLE_PLAIN);
        return 1;
    }
    row_show(row, game, text);
    const bool prose = row->kind == ROW_TITLE || row->kind == ROW_DESCRIPTION;
    const int most = prose ? 1 : selected ? room : min_int(room, UNSELECTED_LINES);
    return draw_text(area_part(area, FORM_LABEL_WIDTH, 0, area.width, area.height),
                     *text                  ? text
                     : row_is_required(row) ? "?"
                                            : "none",
                     max_int(most, 1), selected);
}

/* The earliest row that can be on top with all of row `last` in sight. The top line is the
 * heading's. */
static int earliest_top(const Editor *editor, int last, Area area) {
    const Area ruler = {.width = area.width, .height = area.height};
    int first = last;
    for (int left = area.height - 1; first > 0; first--) {
        left -= draw_row(editor, first, ruler, area.height - 1);
        if (left < 0)
            break;
    }
    return first;
}

void form_draw(Editor *editor, Area area) {
    const Form *form = &editor->form;
    const int shown = max_int(1, (area.width - FORM_LABEL_WIDTH - 1) / editor->cell_width);
    editor->area = area;
    editor->first_row = min_int(
        editor->first_row, min_int(editor->row - 1, earliest_top(editor, form->count - 1, area)));
    editor->first_row = max_int(editor->first_row, earliest_top(editor, editor->row, area));
    if (editor_column(editor) != LABEL_COLUMN)
        editor->first_column = clamp_int(editor->first_column, editor_column(editor) - shown + 1,
                                         editor_column(editor));
    else if (!editor_game(editor)->has_formulas)
        editor->first_column =
            clamp_int(editor->first_column, editor->focus - shown + 1, editor->focus);
    const int height = min_int(area.height, MAX_FORM_LINES);
    editor->lines = 0;
    for (int r = editor->first_row; editor->lines < height && r < form->count; r++) {
        const int y = editor->lines;
        int index = r;
        while (y == 0 && index != editor->row && form->row[index].kind != ROW_HEADING)
            index--; /* the section's heading, with its column names, stays on top */
        const int end =
            y + draw_row(editor, index, area_part(area, 0, y, area.width, height - y), height - y);
        while (editor->lines < end)
            editor->row_on_line[editor->lines++] = r;
    }
}
