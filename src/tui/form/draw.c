/* The editor's panel. It scrolls both ways to keep the cursor in sight. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "tui/app.h"

enum { NARROW_CELL = 6, WIDE_CELL = 7, ROOMY_CELL = 9, NARROWEST_FORM = 30 };

int form_width(App *app, int screen_width) {
    const Game *game = app_game(app);
    const int most = max_int(NARROWEST_FORM, screen_width * 45 / 100) - FORM_LABEL_WIDTH - 1;
    const int columns = game->has_formulas ? MAX_DIMS : game->states;
    app->cell_width = screen_width >= 110 && columns * ROOMY_CELL <= most ? ROOMY_CELL
                      : game->has_formulas || columns * WIDE_CELL <= most ? WIDE_CELL
                                                                          : NARROW_CELL;
    return max_int(NARROWEST_FORM, FORM_LABEL_WIDTH + 1 +
                                       min_int(columns, most / app->cell_width) * app->cell_width);
}

void draw_heading_rule(Area line, const char *label) {
    area_fill(line, GLYPH_HORIZONTAL, ROLE_FAINT);
    if (*label)
        area_text(line, 0, 0, ROLE_STRONG, " %s ", label);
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
        target.kind == TARGET_SETTING && (SETTINGS[target.setting].choices || isnan(value));
    if (worded)
        return setting_text(target.setting, value);
    NumberText text = number_fit(value, width);
    if (strncmp(text.text, "0.", 2) == 0 && (int)strlen(text.text) > width)
        memmove(text.text, text.text + 1, strlen(text.text));
    return text;
}

static void cell_text(const App *app, const Row *row, int column, char *out, size_t size) {
    const Game *game = app_game(app);
    const int width = app->cell_width - 1;
    Target target;
    if (row->kind == ROW_HEADING)
        shorten_name(game->state_name[column], width, out, size);
    else if (row->kind == ROW_OWNER)
        text_format(out, size, "%d", game->owner[column] + 1);
    else
        text_format(out, size, "%s",
                    row_target(row, column, &target) ? value_text(game, target, width).text : ".");
}

static void draw_cells(const App *app, const Row *row, Area line, int cursor) {
    const int shown = (line.width - FORM_LABEL_WIDTH - 1) / app->cell_width;
    const int first = min_int(app->first_column, max_int(0, row->cells - shown));
    if (row->kind == ROW_HEADING)
        area_clear(area_part(line, FORM_LABEL_WIDTH, 0,
                             min_int(shown, row->cells) * app->cell_width + 1, 1),
                   ROLE_PLAIN);
    for (int column = first; column < min_int(row->cells, first + shown); column++) {
        Name text;
        cell_text(app, row, column, text, sizeof text);
        const int end = FORM_LABEL_WIDTH + (column - first + 1) * app->cell_width;
        draw_field(line, end - text_width(text), text, column == cursor,
                   row->kind == ROW_HEADING && column == app->focus ? ROLE_STRONG : ROLE_PLAIN);
    }
    if (row->kind == ROW_HEADING && first > 0)
        area_put(line, FORM_LABEL_WIDTH, 0, '<', ROLE_STRONG);
    if (row->kind == ROW_HEADING && first + shown < row->cells)
        area_put(line, line.width - 1, 0, '>', ROLE_STRONG);
}

static void draw_row(const App *app, int index, Area line) {
    enum { NOWHERE = -2 };
    const Row *row = &app->form.row[index];
    const int cursor = index == app->row ? cursor_column(app) : NOWHERE;
    Name label;
    shorten_name(row->label, FORM_LABEL_WIDTH - 2, label, sizeof label);
    if (row->kind == ROW_HEADING)
        draw_heading_rule(line, row->label);
    else
        draw_field(line, 2, label, row->cells && cursor == LABEL_COLUMN, ROLE_PLAIN);
    if (row->cells) {
        draw_cells(app, row, line, cursor);
    } else if (row->kind != ROW_HEADING) {
        size_t size = 0;
        const NumberText number =
            row->kind == ROW_NUMBER ? value_text(app_game(app), row->target, 12) : (NumberText){""};
        const char *text =
            row->kind == ROW_NUMBER ? number.text : row_text(row, app_game(app), &size);
        const int x = FORM_LABEL_WIDTH + max_int(1, app->cell_width - text_width(text));
        draw_field(line, row->kind == ROW_NUMBER ? x : FORM_LABEL_WIDTH + 1, *text ? text : "none",
                   cursor != NOWHERE, ROLE_PLAIN);
        if (text_width(text) > line.width - FORM_LABEL_WIDTH - 2)
            area_text(line, line.width - 3, 0, cursor != NOWHERE ? ROLE_SELECTED : ROLE_PLAIN,
                      "..%c", cursor != NOWHERE ? ']' : ' ');
    }
}

void form_draw(App *app, Area area) {
    const Form *form = &app->form;
    const int shown = max_int(1, (area.width - FORM_LABEL_WIDTH - 1) / app->cell_width);
    app->form_area = area;
    app->first_row = clamp_int(app->first_row, app->row - area.height + 1, app->row - 1);
    app->first_row = clamp_int(app->first_row, 0, max_int(0, form->count - area.height));
    if (cursor_column(app) != LABEL_COLUMN)
        app->first_column =
            clamp_int(app->first_column, cursor_column(app) - shown + 1, cursor_column(app));
    else if (!app_game(app)->has_formulas)
        app->first_column = clamp_int(app->first_column, app->focus - shown + 1, app->focus);
    for (int y = 0; y < area.height && app->first_row + y < form->count; y++) {
        int index = app->first_row + y;
        while (y == 0 && index != app->row && form->row[index].kind != ROW_HEADING)
            index--; /* the section's heading, with its column names, stays on top */
        draw_row(app, index, area_part(area, 0, y, area.width, 1));
    }
}
