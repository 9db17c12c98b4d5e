#include "tui/screen.h"

#include <string.h>

#include "base/text.h"
#include "tui/form/draw.h"
#include "tui/pane.h"
#include "tui/status.h"

enum { SMALLEST_WIDTH = 30, SMALLEST_HEIGHT = 8, NARROWEST_VIEW = 28, MAX_MESSAGE_LINES = 4 };
enum { FORM_ROWS = 7 }; /* that a caption leaves to the form */
enum { TAB_LINE = 1 };  /* below the title */

/* How the tabs other than the current one are written. The first that fits the line is used. */
static const struct {
    int longest, kept; /* a longer name is cut to so many letters */
    const char *mark;  /* of such a cut */
    bool roomy;
} TAB_STYLES[] = {{20, 0, "", true}, {20, 0, "", false}, {7, 4, ".", false}, {5, 4, ".", false},
                  {4, 4, "", false}, {0, 0, "", true},   {0, 0, "", false}};

enum { TAB_SIZE = 32 };

/* Returns its width, with any gap that follows. */
static int tab_text(const App *app, int style, int view, char out[TAB_SIZE]) {
    const char *name = VIEWS[view]->name;
    const int length = (int)strlen(name);
    const bool cut = length > TAB_STYLES[style].longest, roomy = TAB_STYLES[style].roomy;
    const int letters = cut ? TAB_STYLES[style].kept : length;
    if (VIEWS[view] == app->deck.current)
        text_format(out, TAB_SIZE, "[%c %s]", view_digit(view), name);
    else
        text_format(out, TAB_SIZE, "%s%c%s%.*s%s%s", roomy || view == 0 ? " " : "",
                    view_digit(view), letters ? " " : "", letters, name,
                    cut ? TAB_STYLES[style].mark : "", roomy ? " " : "");
    return (int)strlen(out) + (!roomy && view < VIEW_COUNT - 1);
}

static int tab_style(const App *app) {
    char text[TAB_SIZE];
    for (int style = 0;; style++) {
        int width = 0;
        for (int view = 0; view < VIEW_COUNT; view++)
            width += tab_text(app, style, view, text);
        if (width <= app->width || style == COUNT_OF(TAB_STYLES) - 1)
            return style;
    }
}

int screen_tab_at(const App *app, int x, int y) {
    char text[TAB_SIZE];
    const int style = tab_style(app);
    for (int view = 0; y == TAB_LINE && view < VIEW_COUNT; view++) {
        x -= tab_text(app, style, view, text);
        if (x < 0)
            return view;
    }
    return -1;
}

static void draw_tabs(const App *app, Area line) {
    char text[TAB_SIZE];
    const int style = tab_style(app);
    for (int view = 0, x = 0; view < VIEW_COUNT; view++) {
        const int width = tab_text(app, style, view, text);
        area_text(line, x, 0, VIEWS[view] == app->deck.current ? ROLE_SELECTED : ROLE_PLAIN, "%s",
                  text);
        x += width;
    }
}

/* Whole hints go until the rest fit: first those of keys that every view has, then the last. */
static void fit_hints(char *hints, int width) {
    static const char *const common[] = {"  w save", "  e export",   "  z zoom",   "  d delete",
                                         "  o open", "  Enter edit", "  +/- nudge"};
    for (int i = 0; i < COUNT_OF(common) && text_width(hints) > width; i++) {
        char *at = strstr(hints, common[i]);
        const size_t length = strlen(common[i]);
        if (at && (!at[length] || strncmp(at + length, "  ", 2) == 0))
            memmove(at, at + length, strlen(at + length) + 1);
    }
    for (int end = (int)strlen(hints); end >= 0 && text_width(hints) > width; end--)
        if (end == 0 || strncmp(hints + end, "  ", 2) == 0)
            hints[end] = '\0';
}

static void draw_key_hints(const App *app, Area line) {
    const char *hint = app->page == PAGE_HELP ? "Any other key goes back  arrows scroll"
                       : app->page == PAGE_PICKER
                           ? "arrows choose  Enter open  n new game  o type a name  Esc back"
                       : app->jobs.half_built
                           ? "a add  Enter edit  d delete  u undo  E edit as text  w save"
                           : view_hints(app->deck.current, app_game(app));
    const bool charts = app->page == PAGE_GAME && !app->jobs.half_built && line.width >= 60;
    const char *always = charts                   ? "  t style  ? help  q quit"
                         : app->page == PAGE_GAME ? "  ? help  q quit"
                                                  : "  q quit";
    char shown[MESSAGE_SIZE];
    text_format(shown, sizeof shown, "%s", hint);
    fit_hints(shown, line.width - (int)strlen(always));
    area_text(line, 0, 0, ROLE_STRONG, "%s%s", shown, always);
}

static void field_help(const App *app, char *out, size_t size) {
    const Row *row = editor_row(&app->editor);
    const Solution *solution = jobs_solution(&app->jobs);
    if (row_needs_grid(row) && solution && jobs_fresh(&app->jobs, JOB_SOLVE) &&
        !method_has_grid(solution->plan.method))
        text_format(out, size, "%s: not used by this solution, which needs no grid",
                    SETTINGS[row->target.setting].key);
    else
        row_help(row, editor_column(&app->editor), app_game(app), out, size);
}

/* A message, else what a dialog says, else help on the field. Takes the rows that it needs. */
static void draw_message(const App *app, Area *screen) {
    char help[MESSAGE_SIZE];
    field_help(app, help, sizeof help);
    const bool asking = app->dialog.kind != DIALOG_CLOSED;
    const char *text = *app->message.text ? app->message.text : asking ? app->dialog.hint : help;
    const Role role = *app->message.text                    ? app->message.role
                      : app->dialog.kind == DIALOG_QUESTION ? ROLE_WARNING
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
    const int width = form_width(&app->editor, body.width);
    const bool both = body.width - width >= NARROWEST_VIEW;
    app->editor.area = (Area){0};
    if (app->deck.zoomed || !status_panel_holds_terms(app, both ? width : body.width, body.height))
        status_draw_terms(app, area_part(area_take_bottom(&body, 1), 1, 0, body.width, 1));
    if (app->deck.zoomed) {
        pane_draw(&app->deck, area_part(body, 1, 0, body.width, body.height), (Area){body.canvas});
        return;
    }
    Area left = area_part(body, 0, 0, both ? width : body.width, body.height);
    const bool live = status_shows_residuals(app);
    const int panel_height = status_panel_height(app, body.height, live);

    const int spare =
        panel_height && !live
            ? max_int(0, body.height - max_int(FORM_ROWS, body.height * 2 / 5) - panel_height)
            : 0;
    const Area aside =
        area_part(left, 1, left.height - (panel_height - 1) - spare, left.width, spare);
    const int lent =
        both ? pane_draw(&app->deck, area_part(body, width + 2, 0, body.width, body.height), aside)
             : 0;
    const Area panel = area_take_bottom(&left, panel_height + lent);
    form_draw(&app->editor, left);
    status_draw_panel(app, panel, live);
    area_fill(area_part(body, left.width, 0, 1, body.height), GLYPH_VERTICAL, ROLE_FAINT);
}

void screen_draw(App *app, Canvas *canvas) {
    Area screen = canvas_area(canvas);
    app->width = canvas->width;
    app->height = app->deck.screen_height = canvas->height;
    if (screen.width < SMALLEST_WIDTH || screen.height < SMALLEST_HEIGHT) {
        area_wrap(screen, ROLE_PLAIN,
                  app->dialog.kind == DIALOG_QUESTION
                      ? app->dialog.hint
                      : "Too small. Enlarge the window, or q to quit.");
        return;
    }
    const Area last = area_part(area_take_bottom(&screen, 1), 1, 0, screen.width, 1);
    if (app->dialog.kind != DIALOG_CLOSED)
        dialog_draw(&app->dialog, last);
    else
        draw_key_hints(app, last);
    if (app->page != PAGE_GAME) {
        if (*app->message.text)
            draw_message(app, &screen);
        if (app->page == PAGE_HELP)
            help_draw(&app->help, screen);
        else
            picker_draw(&app->picker, &app->editor.draft, screen);
        return;
    }
    status_draw_title(app, area_take_top(&screen, 1));
    draw_tabs(app, area_take_top(&screen, 1));
    draw_message(app, &screen);
    status_draw_warnings(app, &screen);
    status_draw_notices(app, &screen);
    draw_body(app, screen);
}
