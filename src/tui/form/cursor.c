/* Moving about the form. The selected region follows the cursor. */
#include <stdlib.h>

#include "tui/app.h"

static const Row *selected_row(const App *app) {
    return &app->form.row[app->row];
}

int cursor_column(const App *app) {
    return min_int(app->column, selected_row(app)->cells - 1);
}

void cursor_settle(App *app) {
    const Game *game = app_game(app);
    app->row = clamp_int(app->row, 0, app->form.count - 1);
    while (selected_row(app)->kind == ROW_HEADING)
        app->row++;
    app->column = clamp_int(app->column, LABEL_COLUMN, max_int(game->states, game->controls) - 1);
    app->focus = min_int(app->focus, game->controls - 1);
}

static void set_focus(App *app, int focus) {
    if (focus != app->focus)
        jobs_invalidate(app, JOB_DEPART);
    app->focus = focus;
}

static void follow_cursor(App *app) {
    cursor_settle(app);
    if (row_is_flow(selected_row(app)))
        set_focus(app, selected_row(app)->target.index);
    else if (!app_game(app)->has_formulas && cursor_column(app) != LABEL_COLUMN)
        set_focus(app, cursor_column(app));
}

void cursor_vertical(App *app, int rows) {
    for (int left = abs(rows), at = app->row; left > 0;) {
        at += rows < 0 ? -1 : 1;
        if (at < 0 || at == app->form.count)
            break;
        if (app->form.row[at].kind != ROW_HEADING) {
            app->row = at;
            left--;
        }
    }
    follow_cursor(app);
}

void cursor_horizontal(App *app, int columns) {
    if (selected_row(app)->cells)
        app->column =
            clamp_int(cursor_column(app) + columns, LABEL_COLUMN, selected_row(app)->cells - 1);
    follow_cursor(app);
}

void cursor_section(App *app, int direction) {
    const Form *form = &app->form;
    int at = app->row;
    for (int headings = direction < 0 ? 2 : 1; headings > 0;) {
        at = (at + direction + form->count) % form->count;
        headings -= form->row[at].kind == ROW_HEADING;
    }
    int end = at + 1;
    while (end < form->count && form->row[end].kind != ROW_HEADING)
        end++;
    app->first_row = min_int(at, max_int(app->first_row, end - app->form_area.height));
    app->row = at;
    app->column = LABEL_COLUMN;
    follow_cursor(app);
}

void cursor_focus(App *app, int direction) {
    const Game *game = app_game(app);
    const int focus = (app->focus + direction + game->controls) % game->controls;
    if (row_is_flow(selected_row(app)))
        app->row += focus - selected_row(app)->target.index;
    else if (!game->has_formulas && app->column != LABEL_COLUMN)
        app->column = focus;
    set_focus(app, focus);
    app_say(app, ROLE_PLAIN, "Selected %s.", game_control_name(game, focus));
}

void cursor_click(App *app, int unused) {
    const Area form = app->form_area;
    const int x = app->click_x - form.x, y = app->click_y - form.y;
    (void)unused;
    if (app->click_y == 1 && screen_tab_at(app, app->click_x) >= 0) {
        explore_view(app, screen_tab_at(app, app->click_x));
    } else if (x >= 0 && x < form.width && y >= 0 && y < form.height) {
        app->row = app->first_row + y;
        app->column = x < FORM_LABEL_WIDTH
                          ? LABEL_COLUMN
                          : app->first_column + (x - FORM_LABEL_WIDTH) / app->cell_width;
        follow_cursor(app);
    }
}
