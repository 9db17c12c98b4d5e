#include "tui/help.h"

#include "base/limits.h"
#include "tui/heading.h"
#include "tui/keys.h"

enum { COLUMN_WIDTH = 39, KEY_WIDTH = 8 };

bool help_press(Help *help, int key) {
    const int step = (key == PRESS_DOWN || key == 'j') - (key == PRESS_UP || key == 'k');
    help->scroll += step;
    return step != 0;
}

static int lines_before(const Help *help, int end) {
    int lines = 0;
    for (int i = 0; i < end; i++)
        lines += (help->actions[i].group != NULL) + (help->actions[i].label != NULL);
    return lines;
}

/* Returns the lines of the longest column. A new column starts at a group, once half are placed. */
static int lay_out(const Help *help, Area area, int columns) {
    int x = 1, y = 0, longest = 0;
    for (int i = 0; i < help->count; i++) {
        const Action *action = &help->actions[i];
        if (action->group && columns > 1 && x == 1 &&
            2 * lines_before(help, i) >= lines_before(help, help->count)) {
            x += COLUMN_WIDTH;
            y = 0;
        }
        if (action->group)
            area_text(area, x, y++ - help->scroll, ROLE_STRONG, "%s", action->group);
        if (action->label)
            area_text(area, x + 1, y++ - help->scroll, ROLE_PLAIN, "%-*s%s", KEY_WIDTH - 1,
                      action->label, action->help);
        longest = max_int(longest, y);
    }
    return longest;
}

void help_draw(Help *help, Area area) {
    draw_heading_rule(area_take_top(&area, 1), "Keys");
    const int columns = area.width >= 2 * COLUMN_WIDTH ? 2 : 1;
    const int lines = lay_out(help, (Area){0}, columns);
    help->scroll = clamp_int(help->scroll, 0, max_int(0, lines - area.height));
    lay_out(help, area, columns);
}
