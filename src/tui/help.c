/* The help screen, made from the table of actions. */
#include "tui/app.h"

enum { COLUMN_WIDTH = 39, KEY_WIDTH = 8 };

void help_open(App *app, int unused) {
    (void)unused;
    app->mode = MODE_HELP;
    app->list_position = 0;
}

void help_press(App *app, int key) {
    if (key == PRESS_DOWN || key == PRESS_UP)
        app->list_position += key == PRESS_DOWN ? 1 : -1;
    else if (key == 'q')
        files_quit(app, 0);
    else
        app->mode = MODE_NORMAL;
}

/* Returns the lines of the longest column. A new column starts at a group, once half are placed. */
static int lay_out(Area area, int columns, int scroll) {
    int x = 1, y = 0, longest = 0;
    for (int i = 0; i < ACTION_COUNT; i++) {
        const Action *action = &ACTIONS[i];
        if (action->group && columns > 1 && x == 1 && 2 * i >= ACTION_COUNT) {
            x += COLUMN_WIDTH;
            y = 0;
        }
        if (action->group)
            area_text(area, x, y++ - scroll, ROLE_STRONG, "%s", action->group);
        if (action->label)
            area_text(area, x + 1, y++ - scroll, ROLE_PLAIN, "%-*s%s", KEY_WIDTH - 1, action->label,
                      action->help);
        longest = max_int(longest, y);
    }
    return longest;
}

void help_draw(App *app, Area area) {
    draw_heading_rule(area_take_top(&area, 1), "Keys");
    const int columns = area.width >= 2 * COLUMN_WIDTH ? 2 : 1;
    const int lines = lay_out((Area){0}, columns, 0);
    app->list_position = clamp_int(app->list_position, 0, max_int(0, lines - area.height));
    lay_out(area, columns, app->list_position);
}
