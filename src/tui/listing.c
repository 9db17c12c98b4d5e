#include "tui/listing.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/text.h"

enum { MOST_SHOWN_COLUMNS = 170, ENTRY_SIZE = NAME_MAX + 2 };

typedef struct {
    int count, shown;
    char names[MESSAGE_SIZE];
    char common[ENTRY_SIZE]; /* to the start of them all */
    size_t typed;            /* the bytes of that which are in the prompt already */
} Matches;

static bool is_game_name(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot && (strcasecmp(dot, ".yaml") == 0 || strcasecmp(dot, ".yml") == 0);
}

static void add_match(Matches *matches, const char *name) {
    if (matches->count == 0)
        text_format(matches->common, sizeof matches->common, "%s", name);
    size_t same = 0;
    while (name[same] && name[same] == matches->common[same])
        same++;
    while (same > matches->typed && (name[same] & 0xC0) == 0x80)
        same--;
    matches->common[same] = '\0';
    if (matches->shown == matches->count++ &&
        strlen(matches->names) + strlen(name) <= MOST_SHOWN_COLUMNS)
        text_append(matches->names, sizeof matches->names, "%s%s", matches->shown++ ? "  " : "",
                    name);
}

static Matches find_matches(const char *text, bool any_file) {
    const char *slash = strrchr(text, '/'), *start = slash ? slash + 1 : text;
    const char *home = getenv("HOME");
    const bool at_home = home && strncmp(text, "~/", 2) == 0;
    Matches matches = {.typed = strlen(start)};
    char folder[PATH_MAX];
    text_format(folder, sizeof folder, "%s%.*s.", at_home ? home : "",
                (int)(start - text) - at_home, text + at_home);
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        char path[PATH_MAX];
        struct stat status;
        if (strncmp(name, start, matches.typed) == 0 && (*name != '.' || *start == '.')) {
            text_format(path, sizeof path, "%s/%s", folder, name);
            const bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
            text_format(path, sizeof path, "%s%s", name, is_folder ? "/" : "");
            if (is_folder || any_file || is_game_name(name))
                add_match(&matches, path);
        }
        free(entries[i]);
    }
    free(entries);
    return matches;
}

/* Files of other kinds are offered only where the text fits nothing else. */
static Matches best_matches(const char *text) {
    const Matches games = find_matches(text, false);
    return games.count || !games.typed ? games : find_matches(text, true);
}

void listing_show(Dialog *dialog) {
    const Matches matches = best_matches(dialog->text);
    char *hint = dialog->hint;
    text_sanitise(hint, MESSAGE_SIZE,
                  matches.count   ? matches.names
                  : matches.typed ? "No file's name starts so."
                                  : "No game files in this folder.");
    if (matches.shown < matches.count)
        text_append(hint, MESSAGE_SIZE, "  and %d more", matches.count - matches.shown);
    text_append(hint, MESSAGE_SIZE,
                "\nTab completes, Enter opens a file or a preset, Esc cancels.");
}

void listing_complete(Dialog *dialog) {
    const Matches matches = best_matches(dialog->text);
    if (matches.count)
        text_append(dialog->text, sizeof dialog->text, "%s", matches.common + matches.typed);
    dialog->caret = strlen(dialog->text);
    dialog->selected = false;
}
