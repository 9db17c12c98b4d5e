#include "tui/picker.h"

#include <string.h>

#include "base/text.h"
#include "tui/heading.h"
#include "tui/keys.h"

enum { NAME_COLUMN = 3, TITLE_COLUMN = 21, DESCRIPTION_LINES = 4 };

void picker_open(Picker *picker, const char *name) {
    picker->position = 1;
    for (int i = 0; i < PRESET_COUNT; i++)
        if (strcmp(PRESETS[i].name, name) == 0)
            picker->position = i + 1;
}

const Preset *picker_choice(const Picker *picker) {
    return picker->position > 0 ? &PRESETS[picker->position - 1] : NULL;
}

PickerReply picker_press(Picker *picker, int key) {
    const int step = key == PRESS_DOWN || key == PRESS_TAB        ? 1
                     : key == PRESS_UP || key == PRESS_BACK_TAB   ? -1
                     : key == PRESS_END || key == PRESS_PAGE_DOWN ? PRESET_COUNT
                     : key == PRESS_HOME || key == PRESS_PAGE_UP  ? -PRESET_COUNT
                                                                  : 0;
    picker->position = key == 'o' ? 0 : clamp_int(picker->position + step, 0, PRESET_COUNT);
    if (key == PRESS_ENTER || key == 'o')
        return PICKER_CHOSEN;
    return key == PRESS_ESCAPE ? PICKER_CLOSED : PICKER_STAYS;
}

void picker_draw(const Picker *picker, Game *scratch, Area area) {
    draw_heading_rule(area_take_top(&area, 1), "Open");
    const Area about = area_take_bottom(&area, DESCRIPTION_LINES);
    const int first = clamp_int(picker->position - area.height / 2, 0,
                                max_int(0, PRESET_COUNT + 1 - area.height));
    const int hidden = PRESET_COUNT + 1 - first - area.height;
    char more[32];
    text_format(more, sizeof more, "%d more below", hidden);
    draw_heading_rule(area_part(about, 0, 0, about.width, 1), hidden > 0 ? more : "");
    for (int y = 0, entry = first; y < area.height && entry <= PRESET_COUNT; y++, entry++) {
        Error ignored;
        const bool selected = entry == picker->position;
        const bool preset = entry > 0 && preset_load(&PRESETS[entry - 1], scratch, &ignored);
        const Role role = selected ? ROLE_SELECTED : ROLE_PLAIN;
        area_clear(area_part(area, 0, y, area.width, 1), role);
        area_text(area, 1, y, role, "%s", selected ? ">" : "");
        area_text(area, NAME_COLUMN, y, role, "%s", preset ? PRESETS[entry - 1].name : "a file...");
        area_text(area, TITLE_COLUMN, y, role, "%s", preset ? scratch->title : "");
        if (selected)
            area_wrap(area_part(about, 1, 1, about.width - 2, about.height), ROLE_PLAIN,
                      preset ? scratch->description
                             : "Type the path of a game file, or a preset's name.");
    }
}
