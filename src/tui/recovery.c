#include "tui/recovery.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "game/write.h"
#include "tui/files.h"
#include "tui/new_game.h"

static bool find_directory(char path[PATH_MAX]) {
    return file_own_folder("XDG_STATE_HOME", ".local/state", path, PATH_MAX);
}

bool recovery_save(App *app, Error *error) {
    char path[PATH_MAX];
    if (!find_directory(path))
        return FAIL_SYSTEM(error,
                           "cannot keep the unsaved edits: neither XDG_STATE_HOME nor HOME is set");
    file_make_folders(path);
    /* Names sort by time, and two programs never share one. */
    text_append(path, sizeof path, "recovery-%012lld-%ld.yaml", (long long)time(NULL),
                (long)getpid());
    if (!game_save(app_game(app), path, error))
        return false;
    files_drop_recovered(app);
    return true;
}

static int is_recovery(const struct dirent *entry) {
    const char *dot = strrchr(entry->d_name, '.');
    return strncmp(entry->d_name, "recovery-", strlen("recovery-")) == 0 && dot &&
           strcmp(dot, ".yaml") == 0;
}

/* The file stays until the edits are saved or given up. */
static bool answer_offer(void *context, int key) {
    App *app = context;
    Files *files = &app->files;
    Error error;
    if (key == 'n') {
        unlink(files->wanted);
        if (files->unborn)
            new_game_ask(app); /* the offer took that question's place */
    } else if (key != 'y') {
        return false;
    } else if (game_load(&app->editor.draft, files->wanted, (Overrides){.half_built = true}, NULL,
                         &error) &&
               files_adopt(app, "recovered", (Source){0}, &error)) {
        memcpy(files->recovered, files->wanted, sizeof files->recovered);
        files->saved_id = 0;
        message_say(&app->message, ROLE_GOOD, "Recovered. Save with w.");
    } else {
        message_say(&app->message, ROLE_WARNING, "%s", error.message);
    }
    return true;
}

void recovery_offer(App *app) {
    char *path = app->files.wanted;
    struct dirent **entries = NULL;
    const int count = find_directory(path) ? scandir(path, &entries, is_recovery, alphasort) : 0;
    if (count > 0) {
        Error ignored;
        text_append(path, PATH_MAX, "%s", entries[count - 1]->d_name);
        const bool titled =
            game_load(&app->editor.draft, path, (Overrides){.half_built = true}, NULL, &ignored) &&
            *app->editor.draft.title;
        dialog_ask(&app->dialog, "y recover them  n discard them  Esc ask again next time",
                   answer_offer, app, "Unsaved edits to '%s' were kept. Recover them?",
                   titled ? app->editor.draft.title : "a game");
    }
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
}
