/* Every key, with its action and its line of help. */
#include "tui/app.h"

enum { PAGE_ROWS = 10, LONG_SLIDE = 5 };

/* clang-format off */
const Action ACTIONS[] = {
    {"Edit", PRESS_UP, 0, "arrows", "move; leftmost is for all", cursor_vertical, -1},
    {NULL, PRESS_DOWN, 0, NULL, NULL, cursor_vertical, 1},
    {NULL, PRESS_LEFT, 0, NULL, NULL, cursor_horizontal, -1},
    {NULL, PRESS_RIGHT, 0, NULL, NULL, cursor_horizontal, 1},
    {NULL, PRESS_PAGE_UP, 0, NULL, NULL, cursor_vertical, -PAGE_ROWS},
    {NULL, PRESS_PAGE_DOWN, 0, NULL, NULL, cursor_vertical, PAGE_ROWS},
    {NULL, PRESS_HOME, 0, NULL, NULL, cursor_vertical, -MAX_ROWS},
    {NULL, PRESS_END, 0, NULL, NULL, cursor_vertical, MAX_ROWS},
    {NULL, PRESS_CLICK, 0, NULL, NULL, cursor_click, 0},
    {NULL, PRESS_TAB, 0, "Tab", "go to the next section", cursor_section, 1},
    {NULL, PRESS_BACK_TAB, 0, NULL, NULL, cursor_section, -1},
    {NULL, PRESS_ENTER, 0, "Enter", "type a new value", edit_field, 0},
    {NULL, '+', '=', "+ -", "nudge the value", edit_nudge, 1},
    {NULL, '-', '_', NULL, NULL, edit_nudge, -1},
    {NULL, 'u', 0, "u r", "undo, redo", edit_history, -1},
    {NULL, 'r', CONTROL('r'), NULL, NULL, edit_history, 1},
    {NULL, 'a', 0, "a d n", "add, delete, rename a region", edit_map, MAP_ADD},
    {NULL, 'd', 0, NULL, NULL, edit_map, MAP_DELETE},
    {NULL, 'n', 0, NULL, NULL, edit_rename, 0},
    {NULL, 'g', 0, "g", "chain, ring, star, grid, all", edit_map, MAP_GEOGRAPHY},
    {NULL, 'c', 0, "c", "coalition: change the owner", edit_map, MAP_OWNER},

    {"Solve", 's', 0, "s", "solve", explore_solve, 0},
    {NULL, PRESS_ESCAPE, 0, "Esc", "cancel an edit or a solve", explore_escape, 0},
    {NULL, 'v', 0, "v", "verify the solution", explore_verify, 0},
    {NULL, 'f', 0, "f", "sweep the selected field", explore_sweep, 0},
    {NULL, 'l', 0, "l", "solve on each edit, or not", explore_toggle, TOGGLE_LIVE},

    {"Files", 'o', 0, "o", "open a preset or a file", picker_open, 0},
    {NULL, 'w', CONTROL('s'), "w W", "save, save as", files_save, false},
    {NULL, 'W', 0, NULL, NULL, files_save, true},
    {NULL, 'e', 0, "e", "export SVG, CSV or text", export_begin, 0},

    {"Look", '1', 0, "1 - 7", "choose a view", explore_view, VIEW_PATHS},
    {NULL, '2', 0, NULL, NULL, explore_view, VIEW_CONVERGENCE},
    {NULL, '3', 0, NULL, NULL, explore_view, VIEW_RULES},
    {NULL, '4', 0, NULL, NULL, explore_view, VIEW_COMPARE},
    {NULL, '5', 0, NULL, NULL, explore_view, VIEW_SWEEP},
    {NULL, '6', 0, NULL, NULL, explore_view, VIEW_MAP},
    {NULL, '7', 0, NULL, NULL, explore_view, VIEW_BEAT},
    {NULL, ']', 0, "[ ]", "select a player", cursor_focus, 1},
    {NULL, '[', 0, NULL, NULL, cursor_focus, -1},
    {NULL, 'i', 0, "i", "isolate that player", explore_toggle, TOGGLE_ISOLATE},
    {NULL, 'z', 0, "z", "zoom to the full screen", explore_toggle, TOGGLE_ZOOM},
    {NULL, 'p', 0, "p", "pin the result, or unpin", explore_pin, 0},
    {NULL, '.', 0, ", .", "move in time; in Beat, deviate", explore_slide, 1},
    {NULL, ',', 0, NULL, NULL, explore_slide, -1},
    {NULL, '>', 0, "< >", "the same, in longer steps", explore_slide, LONG_SLIDE},
    {NULL, '<', 0, NULL, NULL, explore_slide, -LONG_SLIDE},
    {NULL, ' ', 0, "Space", "play or pause time", explore_play, 0},
    {NULL, 'm', 0, "m", "change what the view shows", explore_mode, 0},
    {NULL, 'x', 0, "x y", "change the axes of Rules", explore_axis, false},
    {NULL, 'y', 0, NULL, NULL, explore_axis, true},

    {"Screen", 't', 0, "t", "ASCII, Unicode or braille", explore_toggle, TOGGLE_STYLE},
    {NULL, 'C', 0, "C", "colour on or off", explore_toggle, TOGGLE_COLOUR},
    {NULL, 'M', 0, "M", "mouse on or off", explore_toggle, TOGGLE_MOUSE},
    {NULL, '?', PRESS_HELP, "?", "this help", help_open, 0},
    {NULL, 'q', 0, "q", "quit", files_quit, 0},
};
/* clang-format on */

const int ACTION_COUNT = COUNT_OF(ACTIONS);
