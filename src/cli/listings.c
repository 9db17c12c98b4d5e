/* The commands that list things: presets and keys. */
#include <stdlib.h>
#include <unistd.h>

#include "cli/session.h"
#include "game/presets.h"

/* A script gets one line a preset, with the name first; a person gets headings. */
static void list_preset(const Session *session, const Preset *preset, const char *title) {
    FILE *out = session->page.out;
    if (session->options->output || !isatty(STDOUT_FILENO)) {
        fprintf(out, "%-16s %-41s %s\n", preset->name, title, preset->topic);
        return;
    }
    if (preset_opens_topic(preset))
        fprintf(out, "%s\n", preset->topic);
    fprintf(out, "  %-17s %s\n", preset->name, title);
}

int command_presets(Session *session) {
    if (session->options->subject) {
        const Preset *preset = preset_find(session->options->subject, &session->error);
        if (preset)
            fputs(preset->text, session->page.out);
        return preset ? EXIT_SOLVED : EXIT_BAD_INPUT;
    }
    Game *game = malloc(sizeof *game);
    bool sound = game || fail_memory(&session->error);
    for (int i = 0; sound && i < PRESET_COUNT; i++) {
        sound = preset_load(&PRESETS[i], game, &session->error);
        if (sound)
            list_preset(session, &PRESETS[i], game->title);
    }
    free(game);
    return sound ? EXIT_SOLVED : EXIT_SYSTEM;
}

int command_keys(Session *session) {
    for (int id = 0; id < SETTING_COUNT; id++) {
        char path[KEY_SIZE];
        setting_path(id, path, sizeof path);
        fprintf(session->page.out, "%-26s %s\n", path, SETTINGS[id].help);
    }
    fprintf(session->page.out, "%-26s %s\n", "borders",
            "Every border's strength; borders.1.2 is one border's");
    fprintf(session->page.out, "%-26s %s\n", "wind",
            "Every wind's rate; wind.1.2 blows from 1 to 2");
    fprintf(session->page.out, "%-26s %s\n", "model.constants.",
            "Followed by the name of a constant");
    return EXIT_SOLVED;
}
