#include "tui/preferences.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/text.h"

enum { MOST_BYTES = 4096 };

static const char *const STYLE_WORDS[STYLE_COUNT] = {
    [STYLE_ASCII] = "ascii", [STYLE_UNICODE] = "unicode", [STYLE_BRAILLE] = "braille"};

static bool find_file(char path[PATH_MAX]) {
    if (!file_own_folder("XDG_CONFIG_HOME", ".config", path, PATH_MAX))
        return false;
    text_append(path, PATH_MAX, "screen.yaml");
    return true;
}

static void read_line(const char *line, Preferences *preferences) {
    char key[16], value[16];
    if (sscanf(line, " %15[a-z] : %15s", key, value) != 2)
        return;
    if (strcmp(key, "colour") == 0)
        preferences->colour = !text_same_word(value, "false");
    for (int style = 0; style < STYLE_COUNT; style++)
        if (strcmp(key, "style") == 0 && text_same_word(value, STYLE_WORDS[style]))
            preferences->style = (Style)style;
}

Preferences preferences_read(void) {
    Preferences preferences = {STYLE_ASCII, true};
    char path[PATH_MAX], *rest = NULL;
    struct stat status;
    size_t size = 0;
    Error ignored;
    if (!find_file(path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return preferences;
    char *text = file_read(path, MOST_BYTES, &size, &ignored);
    for (char *line = text ? strtok_r(text, "\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\n", &rest))
        read_line(line, &preferences);
    free(text);
    return preferences;
}

void preferences_keep_change(Preferences before, Preferences after) {
    const bool restyled = before.style != after.style, recoloured = before.colour != after.colour;
    char path[PATH_MAX], text[64];
    Error ignored;
    if (!(restyled || recoloured) || !find_file(path))
        return;
    const Preferences kept = preferences_read();
    text_format(text, sizeof text, "style: %s\ncolour: %s\n",
                STYLE_WORDS[restyled ? after.style : kept.style],
                (recoloured ? after.colour : kept.colour) ? "true" : "false");
    file_make_folders(path);
    file_write(path, text, strlen(text), &ignored);
}
