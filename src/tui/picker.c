/* The list of presets. Its first entry opens a file instead. */
#include <string.h>

#include "base/text.h"
#include "game/presets.h"
#include "tui/app.h"

enum { NAME_COLUMN = 3, TITLE_COLUMN = 21, DESCRIPTION_LINES = 4 };

void picker_open(App *app, int unused) {
    (void)unused;
    app->mode = MODE_PICKER;
    app->list_position = 1;
    for (int i = 0; i < PRESET_COUNT; i++)
        if (strcmp(PRESETS[i].name, app->files.name) == 0)
            app->list_position = i + 1;
}

static bool accept_path(App *app, const char *text, Error *error) {
    return files_want(app, text, error) &&
           files_open(app, app->files.wanted, (Overrides){0}, error);
}

static void open_choice(App *app) {
    Error error;
    const Preset *preset = &PRESETS[max_int(app->list_position - 1, 0)];
    if (app->list_position == 0)
        dialog_prompt(app, "open file", "", false, accept_path);
    else if (!preset_load(preset, &app->draft, &error) ||
             !files_adopt(app, preset->name, (Source){0}, &error))
        app_say(app, ROLE_WARNING, "%s", error.message);
}

void picker_press(App *app, int key) {
    const int step = key == PRESS_DOWN || key == PRESS_TAB        ? 1
                     : key == PRESS_UP || key == PRESS_BACK_TAB   ? -1
                     : key == PRESS_END || key == PRESS_PAGE_DOWN ? PRESET_COUNT
                     : key == PRESS_HOME || key == PRESS_PAGE_UP  ? -PRESET_COUNT
                                                                  : 0;
    app->list_position = key == 'o' ? 0 : clamp_int(app->list_position + step, 0, PRESET_COUNT);
    if (key == 'q') {
        files_quit(app, 0);
    } else if (key == PRESS_ESCAPE) {
        app->mode = MODE_NORMAL;
    } else if (key == PRESS_ENTER || key == 'o') {
        app->mode = MODE_NORMAL;
        files_guard(app, "Open another game", open_choice);
    }
}

void picker_draw(App *app, Area area) {
    draw_heading_rule(area_take_top(&area, 1), "Open");
    const Area about = area_take_bottom(&area, DESCRIPTION_LINES);
    const int first = clamp_int(app->list_position - area.height / 2, 0,
                                max_int(0, PRESET_COUNT + 1 - area.height));
    const int hidden = PRESET_COUNT + 1 - first - area.height;
    Game *game = &app->draft;
    char more[32];
    text_format(more, sizeof more, "%d more below", hidden);
    draw_heading_rule(area_part(about, 0, 0, about.width, 1), hidden > 0 ? more : "");
    for (int y = 0, entry = first; y < area.height && entry <= PRESET_COUNT; y++, entry++) {
        Error ignored;
        const bool selected = entry == app->list_position;
        const bool preset = entry > 0 && preset_load(&PRESETS[entry - 1], game, &ignored);
        const Role role = selected ? ROLE_SELECTED : ROLE_PLAIN;
        area_clear(area_part(area, 0, y, area.width, 1), role);
        area_text(area, 1, y, role, "%s", selected ? ">" : "");
        area_text(area, NAME_COLUMN, y, role, "%s", preset ? PRESETS[entry - 1].name : "a file...");
        area_text(area, TITLE_COLUMN, y, role, "%s", preset ? game->title : "");
        if (selected)
            area_wrap(area_part(about, 1, 1, about.width - 2, about.height), ROLE_PLAIN,
                      preset ? game->description
                             : "Type the path of a game file, or a preset's name.");
    }
}
