/* The whole screen, as a function of the program's state and the canvas's size. */
#include <string.h>

#include "base/text.h"
#include "tui/app.h"

enum { SMALLEST_WIDTH = 30, SMALLEST_HEIGHT = 8, NARROWEST_VIEW = 28, MAX_MESSAGE_LINES = 4 };

/* In a narrow terminal only the current tab has its name. */
static int tab_text(const App *app, int view, char out[32]) {
    const bool current = view == (int)app->view, named = current || app->width >= 72;
    text_format(out, 32, "%c%d%s%s%c", current ? '[' : ' ', view + 1, named ? " " : "",
                named ? VIEW_NAMES[view] : "", current ? ']' : ' ');
    return (int)strlen(out);
}

int screen_tab_at(const App *app, int x) {
    char text[32];
    for (int view = 0; view < VIEW_COUNT; view++) {
        x -= tab_text(app, view, text);
        if (x < 0)
            return view;
    }
    return -1;
}

static void draw_tabs(const App *app, Area line) {
    char text[32];
    for (int view = 0, x = 0; view < VIEW_COUNT; view++) {
        tab_text(app, view, text);
        x = area_text(line, x, 0, view == (int)app->view ? ROLE_SELECTED : ROLE_PLAIN, "%s", text);
    }
}

static void draw_key_hints(const App *app, Area line) {
    static const char *const hints[VIEW_COUNT] = {
        "s solve  Enter edit  +/- nudge  [ ] player  o open  w save",
        "s solve  Esc cancel  v verify  Enter edit  +/- nudge  z zoom",
        "m picture  [ ] player  x y axes  +/- nudge  z zoom  e export",
        "s solve  +/- nudge  i isolate  [ ] player  z zoom  e export",
        "f sweep the field  m quantity  [ ] player  z zoom  e export",
        "Space play  , . time  g geography  a add  d delete  c coalition",
        ", . deviate  [ ] player  m shift or scale  z zoom  e export",
    };
    const char *hint = app->mode == MODE_HELP ? "Any other key goes back  arrows scroll"
                       : app->mode == MODE_PICKER
                           ? "arrows choose  Enter open  o type a name  Esc back"
                           : hints[app->view];
    const char *always = app->mode == MODE_NORMAL ? "  ? help  q quit" : "  q quit";
    const Area first = area_part(line, 0, 0, line.width - (int)strlen(always), 1);
    area_text(line, min_int(area_text(first, 0, 0, ROLE_STRONG, "%s", hint), first.width), 0,
              ROLE_STRONG, "%s", always);
}

static void field_help(const App *app, char *out, size_t size) {
    const Row *row = &app->form.row[app->row];
    const Solution *solution = app_solution(app);
    if (row_needs_grid(row) && solution && app_fresh(app, JOB_SOLVE) &&
        !method_has_grid(solution->plan.method))
        text_format(out, size, "%s: not used by this solution, which needs no grid",
                    SETTINGS[row->target.setting].key);
    else
        row_help(row, cursor_column(app), app_game(app), out, size);
}

/* A message, else what a dialog says, else help on the field. Takes the rows that it needs. */
static void draw_message(const App *app, Area *screen) {
    char help[MESSAGE_SIZE];
    field_help(app, help, sizeof help);
    const bool asking = app->mode == MODE_PROMPT || app->mode == MODE_QUESTION;
    const char *text = *app->message ? app->message : asking ? app->dialog.hint : help;
    const Role role = *app->message                ? app->message_role
                      : app->mode == MODE_QUESTION ? ROLE_WARNING
                                                   : ROLE_PLAIN;
    const int lines =
        text == help ? 1 : clamp_int(wrapped_lines(screen->width - 1, text), 1, MAX_MESSAGE_LINES);
    const Area area = area_take_bottom(screen, lines);
    if (lines == 1)
        area_text(area, 1, 0, role, "%s", text);
    else
        area_wrap(area_part(area, 1, 0, area.width, lines), role, text);
}

static void draw_body(App *app, Area body) {
    const int width = form_width(app, body.width);
    const bool both = body.width - width >= NARROWEST_VIEW;
    app->form_area = (Area){0};
    if (!app->zoomed) {
        Area left = area_part(body, 0, 0, both ? width : body.width, body.height);
        const Area panel = area_take_bottom(&left, status_panel_height(app, body.height));
        form_draw(app, left);
        status_draw_panel(app, panel);
        area_fill(area_part(body, left.width, 0, 1, body.height), GLYPH_VERTICAL, ROLE_FAINT);
        body = area_part(body, left.width + 1, 0, body.width, body.height);
    }
    if (app->zoomed || both)
        view_draw(app, area_part(body, 1, 0, body.width, body.height));
}

void screen_draw(App *app, Canvas *canvas) {
    Area screen = canvas_area(canvas);
    app->width = canvas->width;
    app->height = canvas->height;
    if (screen.width < SMALLEST_WIDTH || screen.height < SMALLEST_HEIGHT) {
        area_wrap(screen, ROLE_PLAIN,
                  app->mode == MODE_QUESTION ? app->dialog.hint
                                             : "Too small. Enlarge the window, or q to quit.");
        return;
    }
    const Area last = area_part(area_take_bottom(&screen, 1), 1, 0, screen.width, 1);
    if (app->mode == MODE_PROMPT || app->mode == MODE_QUESTION)
        dialog_draw(app, last);
    else
        draw_key_hints(app, last);
    if (app->mode == MODE_HELP || app->mode == MODE_PICKER) {
        if (*app->message)
            draw_message(app, &screen);
        (app->mode == MODE_HELP ? help_draw : picker_draw)(app, screen);
        return;
    }
    status_draw_title(app, area_take_top(&screen, 1));
    draw_tabs(app, area_take_top(&screen, 1));
    draw_message(app, &screen);
    draw_body(app, screen);
}
