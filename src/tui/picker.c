#include "tui/picker.h"

#include <string.h>

#include "base/text.h"
#include "tui/heading.h"
#include "tui/keys.h"

enum { NAME_COLUMN = 3, TITLE_COLUMN = 21, DESCRIPTION_LINES = 4 };

static const struct {
    const char *name, *title, *description;
} OWN_ENTRIES[PICKER_PRESETS] = {
    {"New game", "Start from nothing", "Write your own formulas, or draw a map of regions."},
    {"a file...", "", "Type the path of a game file, or a preset's name."},
};

void picker_open(Picker *picker, const char *name) {
    picker->position = PICKER_PRESETS;
    for (int i = 0; i < PRESET_COUNT; i++)
        if (strcmp(PRESETS[i].name, name) == 0)
            picker->position = PICKER_PRESETS + i;
}

const Preset *picker_choice(const Picker *picker) {
    return picker->position >= PICKER_PRESETS ? &PRESETS[picker->position - PICKER_PRESETS] : NULL;
}

PickerReply picker_press(Picker *picker, int key) {
    const int last = PICKER_PRESETS + PRESET_COUNT - 1;
    const int step = key == PRESS_DOWN || key == 'j' || key == PRESS_TAB      ? 1
                     : key == PRESS_UP || key == 'k' || key == PRESS_BACK_TAB ? -1
                     : key == PRESS_END || key == PRESS_PAGE_DOWN             ? last
                     : key == PRESS_HOME || key == PRESS_PAGE_UP              ? -last
                                                                              : 0;
    picker->position = key == 'o'   ? PICKER_FILE
                       : key == 'n' ? PICKER_NEW
                                    : clamp_int(picker->position + step, 0, last);
    if (key == PRESS_ENTER || key == 'o' || key == 'n')
        return PICKER_CHOSEN;
    return key == PRESS_ESCAPE ? PICKER_CLOSED : PICKER_STAYS;
}

static void draw_entry(int entry, bool selected, Game *scratch, Area line, Area about) {
    Error ignored;
    const Preset *preset = picker_choice(&(Picker){entry});
    const Role role = selected ? ROLE_SELECTED : ROLE_PLAIN;
    if (preset && !preset_load(preset, scratch, &ignored))
        return;
    area_clear(line, role);
    area_text(line, 1, 0, role, "%s", selected ? ">" : "");
    area_text(line, NAME_COLUMN, 0, role, "%s", preset ? preset->name : OWN_ENTRIES[entry].name);
    area_text(line, TITLE_COLUMN, 0, role, "%s",
              preset ? scratch->title : OWN_ENTRIES[entry].title);
    if (selected)
        area_wrap(about, ROLE_PLAIN,
                  preset ? scratch->description : OWN_ENTRIES[entry].description);
}

static bool has_heading(int entry) {
    return entry >= PICKER_PRESETS && preset_opens_topic(&PRESETS[entry - PICKER_PRESETS]);
}

/* Each topic's heading takes a line of its own. */
static int line_of(int entry) {
    int line = entry;
    for (int before = 0; before <= entry; before++)
        line += has_heading(before);
    return line;
}

void picker_draw(const Picker *picker, Game *scratch, Area area) {
    const int count = PICKER_PRESETS + PRESET_COUNT;
    draw_heading_rule(area_take_top(&area, 1), "Open");
    const Area about = area_take_bottom(&area, DESCRIPTION_LINES);
    const int first = clamp_int(line_of(picker->position) - area.height / 2, 0,
                                max_int(0, line_of(count - 1) + 1 - area.height));
    int hidden = 0;
    for (int entry = 0; entry < count; entry++) {
        const int y = line_of(entry) - first;
        hidden += y >= area.height;
        if (has_heading(entry) && y > 0 && y <= area.height)
            area_text(area, 1, y - 1, ROLE_STRONG, "%s", PRESETS[entry - PICKER_PRESETS].topic);
        if (y >= 0 && y < area.height)
            draw_entry(entry, entry == picker->position, scratch,
                       area_part(area, 0, y, area.width, 1),
                       area_part(about, 1, 1, about.width - 2, about.height));
    }
    char more[32];
    text_format(more, sizeof more, "%d more below", hidden);
    draw_heading_rule(area_part(about, 0, 0, about.width, 1), hidden > 0 ? more : "");
}
