/* Opening and saving, without ever losing edits unasked. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "game/write.h"
#include "tui/app.h"

static void set_name(Files *files, const char *path) {
    const char *slash = strrchr(path, '/');
    text_format(files->name, sizeof files->name, "%s",
                strcmp(path, "-") == 0 ? "game"
                : slash                ? slash + 1
                                       : path);
    char *dot = strrchr(files->name, '.');
    if (dot && dot > files->name)
        *dot = '\0';
}

static void reset_view(App *app) {
    const Game *game = app_game(app);
    app->column = LABEL_COLUMN;
    app->first_row = app->first_column = app->focus = app->departure = app->range.count = 0;
    app->view = VIEW_PATHS;
    app->isolated = app->playing = false;
    app->moment = -1;
    app->portrait = (Portrait){.up = 1};
    app->held[0] = app->held[1] = (Range){0, 0};
    /* On the first parameter, unless that would scroll the borders out of sight. */
    form_build(&app->form, game);
    app->row = 1;
    for (int r = 0; r < 12; r++)
        if (app->form.row[r].target.setting == SETTING_BENEFIT)
            app->row = r;
    app_game_changed(app);
}

bool files_adopt(App *app, const char *name, Source source, Error *error) {
    History fresh = {.last_id = app->history.last_id};
    if (!history_push(&fresh, &app->draft, false, false))
        return fail_memory(error);
    jobs_forget(app);
    recovery_done(app);
    solution_release(app->pinned);
    app->pinned = NULL;
    history_clear(&app->history);
    app->history = fresh;
    app->files.saved_id = app_revision(app)->id;
    text_format(app->files.path, sizeof app->files.path, "%s", source.is_file ? name : "");
    set_name(&app->files, name);
    reset_view(app);
    if (source.guessed_encoding)
        app_say(app, ROLE_WARNING, "The file is not UTF-8, so it was read as Windows-1252.");
    return true;
}

bool files_open(App *app, const char *name, Overrides overrides, Error *error) {
    Source source;
    return game_load(&app->draft, name, overrides, &source, error) &&
           files_adopt(app, name, source, error);
}

bool files_want(App *app, const char *text, Error *error) {
    const char *home = getenv("HOME");
    const bool at_home = home && strncmp(text, "~/", 2) == 0;
    text_format(app->files.wanted, sizeof app->files.wanted, "%s%s", at_home ? home : "",
                text + at_home);
    return (*text && strcmp(text, "-") != 0) ||
           FAIL_INPUT(error, "type a file's name, or press Esc");
}

static void write_wanted(App *app) {
    Files *files = &app->files;
    Error error;
    if (!game_save(app_game(app), files->wanted, &error)) {
        app_say(app, ROLE_WARNING, "Not saved: %s with W. Your edits are still here.",
                error.message);
        return;
    }
    memcpy(files->path, files->wanted, sizeof files->path);
    set_name(files, files->path);
    files->saved_id = app_revision(app)->id;
    recovery_done(app);
    app_say(app, ROLE_GOOD, "Saved %s.", files->path);
    if (files->then)
        files->then(app);
}

static bool answer_replace(App *app, int key) {
    if (key == 'y')
        write_wanted(app);
    return key == 'y' || key == 'n';
}

static bool has_comments(App *app) {
    Source source = {0};
    Error ignored;
    game_load(&app->draft, app->files.wanted, (Overrides){0}, &source, &ignored);
    return source.has_comments;
}

static void save_wanted(App *app) {
    const Files *files = &app->files;
    struct stat status;
    const bool exists = stat(files->wanted, &status) == 0 && S_ISREG(status.st_mode);
    if (exists && has_comments(app))
        dialog_ask(app, "y replace it  n keep it (W saves under another name)", answer_replace,
                   "%s has comments, which saving cannot keep. Replace it?", files->wanted);
    else if (exists && strcmp(files->wanted, files->path) != 0)
        dialog_ask(app, "y replace it  n keep it", answer_replace, "%s exists. Replace it?",
                   files->wanted);
    else
        write_wanted(app);
}

static bool accept_save_name(App *app, const char *text, Error *error) {
    if (!files_want(app, text, error))
        return false;
    save_wanted(app);
    return true;
}

static void save(App *app, bool ask_for_name) {
    Files *files = &app->files;
    if (*files->path)
        memcpy(files->wanted, files->path, sizeof files->wanted);
    else
        text_format(files->wanted, sizeof files->wanted, "%s.yaml", files->name);
    if (ask_for_name || !*files->path)
        dialog_prompt(app, "save as", files->wanted, true, accept_save_name);
    else
        save_wanted(app);
}

void files_save(App *app, int ask_for_name) {
    app->files.then = NULL;
    save(app, ask_for_name);
}

static void quit(App *app) {
    recovery_done(app);
    app->quitting = true;
}

static bool answer_unsaved(App *app, int key) {
    if (key == 'q' && app->files.then != quit)
        return false;
    if (key == 'w')
        save(app, false);
    else if (key != 'n')
        app->files.then(app);
    return true;
}

void files_guard(App *app, const char *verb, Continuation *then) {
    app->files.then = then;
    if (app_unsaved(app))
        dialog_ask(app, "y yes, discard them  w save first  n go back", answer_unsaved,
                   "There are unsaved edits. %s anyway?", verb);
    else
        then(app);
}

void files_quit(App *app, int unused) {
    (void)unused;
    app->mode = MODE_NORMAL;
    files_guard(app, "Quit", quit);
}
