#include "tui/actions.h"

#include "tui/explore.h"
#include "tui/export.h"
#include "tui/files.h"
#include "tui/form/cursor.h"
#include "tui/form/edit.h"
#include "tui/form/nudge.h"
#include "tui/form/reshape.h"
#include "tui/keys.h"
#include "tui/outside.h"
#include "tui/screen.h"

enum { PAGE_ROWS = 10, LONG_SLIDE = 5 };

static void click(App *app, int unused) {
    const int tab = screen_tab_at(app, app->click_x, app->click_y);
    (void)unused;
    if (tab >= 0)
        explore_view(app, tab);
    else
        cursor_click(&app->editor, app->click_x, app->click_y);
}

static void open_picker(App *app, int unused) {
    (void)unused;
    app->page = PAGE_PICKER;
    picker_open(&app->picker, app->files.name);
}

static void open_help(App *app, int unused) {
    (void)unused;
    app->page = PAGE_HELP;
    app->help = (Help){ACTIONS, ACTION_COUNT};
}

static void next_style(App *app, int unused) {
    static const char *const names[] = {
        [STYLE_ASCII] = "ASCII", [STYLE_UNICODE] = "Unicode", [STYLE_BRAILLE] = "braille"};
    (void)unused;
    app->style = (app->style + 1) % STYLE_COUNT;
    message_say(&app->message, ROLE_PLAIN, "Charts in %s%s.", names[app->style],
                app->style != STYLE_ASCII ? ", if the terminal has UTF-8" : "");
}

static void toggle_colour(App *app, int unused) {
    (void)unused;
    message_flip(&app->message, &app->colour, "Colour on.", "Colour off.");
}

static void toggle_mouse(App *app, int unused) {
    (void)unused;
    message_flip(&app->message, &app->mouse, "Mouse on: click a tab or a field.", "Mouse off.");
}

/* clang-format off */
const Action ACTIONS[] = {
    {"Edit", PRESS_UP, 'k', "arrows", "or j k: move; leftmost is all", -1, .edit = cursor_vertical},
    {NULL, PRESS_DOWN, 'j', NULL, NULL, 1, .edit = cursor_vertical},
    {NULL, PRESS_LEFT, 0, NULL, NULL, -1, .edit = cursor_horizontal},
    {NULL, PRESS_RIGHT, 0, NULL, NULL, 1, .edit = cursor_horizontal},
    {NULL, PRESS_PAGE_UP, 0, NULL, NULL, -PAGE_ROWS, .edit = cursor_vertical},
    {NULL, PRESS_PAGE_DOWN, 0, NULL, NULL, PAGE_ROWS, .edit = cursor_vertical},
    {NULL, PRESS_HOME, 0, NULL, NULL, -MAX_ROWS, .edit = cursor_vertical},
    {NULL, PRESS_END, 0, NULL, NULL, MAX_ROWS, .edit = cursor_vertical},
    {NULL, PRESS_CLICK, 0, NULL, NULL, .run = click},
    {NULL, PRESS_TAB, 0, "Tab", "go to the next section", 1, .edit = cursor_section},
    {NULL, PRESS_BACK_TAB, 0, NULL, NULL, -1, .edit = cursor_section},
    {NULL, PRESS_ENTER, 0, "Enter", "type a new value", .edit = edit_field},
    {NULL, '+', '=', "+ -", "nudge the value", 1, .edit = nudge_field},
    {NULL, '-', '_', NULL, NULL, -1, .edit = nudge_field},
    {NULL, 'u', 0, "u r", "undo, redo", -1, .edit = editor_retrace},
    {NULL, 'r', CONTROL('r'), NULL, NULL, 1, .edit = editor_retrace},
    {NULL, 'a', 0, "a d n", "add, delete, rename a part", MAP_ADD, .edit = reshape_map},
    {NULL, 'd', 0, NULL, NULL, MAP_DELETE, .edit = reshape_map},
    {NULL, 'n', 0, NULL, NULL, .edit = edit_rename},
    {NULL, 'g', 0, "g", "chain, ring, star, grid, all", MAP_GEOGRAPHY, .edit = reshape_map},
    {NULL, 'c', 0, "c", "coalition: change the owner", MAP_OWNER, .edit = reshape_map},

    {"Solve", 's', 0, "s", "solve", .run = explore_solve},
    {NULL, 'A', 0, "A", "solve with method auto", .run = explore_auto},
    {NULL, PRESS_ESCAPE, 0, "Esc", "cancel an edit or a solve", .run = explore_escape},
    {NULL, 'v', 0, "v", "verify the solution", .run = explore_verify},
    {NULL, 0, 0, "f F", "sweep this field; add a second"},
    {NULL, 'l', 0, "l", "solve on each edit, or not", .run = explore_live},

    {"Files", 'o', 0, "o", "a preset, a file or a new game", .run = open_picker},
    {NULL, 'w', CONTROL('s'), "w W", "save, save as", false, .run = files_save},
    {NULL, 'W', 0, NULL, NULL, true, .run = files_save},
    {NULL, 'E', 0, "E", "edit the text in $EDITOR", .run = outside_begin},
    {NULL, 'e', 0, "e", "export SVG, CSV or text", .run = export_begin},

    {"Look", 0, 0, VIEW_DIGITS, "choose a view"},
    {NULL, ']', 0, "[ ]", "select a player", 1, .edit = cursor_focus},
    {NULL, '[', 0, NULL, NULL, -1, .edit = cursor_focus},
    {NULL, 'i', 0, "i", "isolate that player", .run = explore_isolate},
    {NULL, 'z', 0, "z", "zoom to the full screen", .run = explore_zoom},
    {NULL, 'p', 0, "p", "pin the result, or unpin", .run = explore_pin},
    {NULL, '.', 0, ", .", "move in time; in Beat, deviate", 1, .run = explore_slide},
    {NULL, ',', 0, NULL, NULL, -1, .run = explore_slide},
    {NULL, '>', 0, "< >", "the same, in longer steps", LONG_SLIDE, .run = explore_slide},
    {NULL, '<', 0, NULL, NULL, -LONG_SLIDE, .run = explore_slide},
    {NULL, ' ', 0, "Space", "play or pause time", .run = explore_play},
    {NULL, 'm', 0, "m", "change what the view shows", 'm', .run = explore_elsewhere},
    {NULL, 'x', 0, "x y", "change the axes of Rules", 'x', .run = explore_elsewhere},
    {NULL, 'y', 0, NULL, NULL, 'y', .run = explore_elsewhere},
    {NULL, 'R', 0, "R", "change the regime of Rules", 'R', .run = explore_elsewhere},
    {NULL, 'N', 0, "N", "draw a new sample path", 'N', .run = explore_elsewhere},

    {"Screen", 't', 0, "t", "ASCII, Unicode or braille", .run = next_style},
    {NULL, 'C', 0, "C", "colour on or off", .run = toggle_colour},
    {NULL, 'M', 0, "M", "mouse on or off", .run = toggle_mouse},
    {NULL, '?', PRESS_HELP, "?", "this help", .run = open_help},
    {NULL, 'q', 0, "q", "quit", .run = files_quit},
};
/* clang-format on */

const int ACTION_COUNT = COUNT_OF(ACTIONS);

void actions_run(App *app, int key) {
    for (int view = 0; view < VIEW_COUNT; view++) {
        if (key == view_digit(view)) {
            explore_view(app, view);
            return;
        }
    }
    if (deck_press(&app->deck, key))
        return;
    for (const Action *action = ACTIONS; action < ACTIONS + ACTION_COUNT; action++) {
        if (key != action->key && key != action->other_key)
            continue;
        if (action->edit)
            action->edit(&app->editor, action->argument);
        else if (action->run)
            action->run(app, action->argument);
        return;
    }
    message_say(&app->message, ROLE_PLAIN,
                "That key does nothing here. Enter edits the field; ? lists the keys.");
}
