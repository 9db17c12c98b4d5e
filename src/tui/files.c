#include "tui/files.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "game/comments.h"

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

void files_drop_recovered(App *app) {
    if (*app->files.recovered)
        unlink(app->files.recovered);
    app->files.recovered[0] = '\0';
}

static void forget_typed(Files *files) {
    free(files->typed);
    files->typed = NULL;
    files->typed_lacks_comments = false;
}

static void note_preset(Files *files, const Game *game, bool is_preset) {
    text_format(files->preset_title, sizeof files->preset_title, "%s",
                is_preset ? game->title : "");
    text_format(files->preset_description, sizeof files->preset_description, "%s",
                is_preset ? game->description : "");
}

bool files_adopt(App *app, const char *name, Source source, Error *error) {
    if (!editor_start(&app->editor))
        return fail_memory(error);
    deck_restart(&app->deck);
    app->playing = app->files.unborn = false;
    files_drop_recovered(app);
    app->files.saved_id = app_revision(app)->id;
    text_format(app->files.path, sizeof app->files.path, "%s", source.is_file ? name : "");
    set_name(&app->files, name);
    Error ignored;
    note_preset(&app->files, app_game(app), !source.is_file && preset_find(name, &ignored));
    forget_typed(&app->files);
    app->files.lent[0] = '\0';
    if (source.guessed_encoding)
        message_say(&app->message, ROLE_WARNING,
                    "The file is not UTF-8, so it was read as Windows-1252.");
    return true;
}

bool files_open(App *app, const char *name, Overrides overrides, Error *error) {
    Source source;
    overrides.half_built = true;
    return game_load(&app->editor.draft, name, overrides, &source, error) &&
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

static bool is_regular(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

char *files_text(const App *app, bool *kept, Error *error) {
    const Files *files = &app->files;
    size_t size = 0;
    Error ignored;
    char *saved = !files->typed && !files->unborn && is_regular(files->path)
                      ? file_read(files->path, MAX_FILE_BYTES, &size, &ignored)
                      : NULL;
    char *text = game_to_yaml_like(app_game(app), files->typed ? files->typed : saved, kept, error);
    free(saved);
    return text;
}

static void write_wanted(App *app) {
    Files *files = &app->files;
    Error error;
    bool kept = true;
    char *text = files_text(app, &kept, &error);
    const bool written = text && file_write(files->wanted, text, strlen(text), &error);
    free(text);
    if (!written) {
        message_say(&app->message, ROLE_WARNING, "Not saved: %s with W. Your edits are still here.",
                    error.message);
        return;
    }
    memcpy(files->path, files->wanted, sizeof files->path);
    set_name(files, files->path);
    files->unborn = false;
    forget_typed(files);
    files->saved_id = app_revision(app)->id;
    files_drop_recovered(app);
    message_say(&app->message, ROLE_GOOD, "Saved %s.", files->path);
    if (files->then)
        files->then(app);
}

static bool answer_replace(void *context, int key) {
    App *app = context;
    if (key == 'y')
        write_wanted(app);
    return key == 'y' || key == 'n';
}

/* Under another name, the old file's comments are still in the old file. */
static bool loses_comments(const App *app, bool own_file) {
    bool kept = true;
    Error ignored;
    free(files_text(app, &kept, &ignored));
    return own_file ? !kept || app->files.typed_lacks_comments : !kept && app->files.typed;
}

static void save_wanted(App *app) {
    const Files *files = &app->files;
    const bool exists = is_regular(files->wanted);
    const bool own_file = exists && !files->unborn && file_is_same(files->path, files->wanted);
    if (exists && !own_file)
        dialog_ask(&app->dialog, "y replace it  n keep it", answer_replace, app,
                   "%s exists. Replace it?", files->wanted);
    else if (!loses_comments(app, own_file))
        write_wanted(app);
    else if (own_file)
        dialog_ask(&app->dialog, "y replace it  n keep it (W saves under another name)",
                   answer_replace, app, "%s has comments, which saving cannot keep. Replace it?",
                   files->wanted);
    else
        dialog_ask(&app->dialog, "y save without them  n go back", answer_replace, app,
                   "Your comments cannot be kept. Save anyway?");
}

static bool accept_save_name(void *context, const char *text, Error *error) {
    App *app = context;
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
        dialog_prompt(&app->dialog, "save as", files->wanted, true, accept_save_name, app);
    else
        save_wanted(app);
}

void files_save(App *app, int ask_for_name) {
    app->files.then = NULL;
    save(app, ask_for_name);
}

static void quit(App *app) {
    files_drop_recovered(app);
    app->quitting = true;
}

static bool answer_unsaved(void *context, int key) {
    App *app = context;
    if (key == 'q' && app->files.then != quit)
        return false;
    if (key == 'w')
        save(app, false);
    else if (key != 'n')
        app->files.then(app);
    return true;
}

/* Runs `then`, after asking what to do with any unsaved edits. */
static void guard(App *app, const char *verb, Continuation *then) {
    app->files.then = then;
    if (app_unsaved(app))
        dialog_ask(&app->dialog, "y yes, discard them  w save first  n go back", answer_unsaved,
                   app, "There are unsaved edits. %s anyway?", verb);
    else
        then(app);
}

void files_quit(App *app, int unused) {
    (void)unused;
    app->page = PAGE_GAME;
    guard(app, "Quit", quit);
}

static bool accept_path(void *context, const char *text, Error *error) {
    App *app = context;
    return files_want(app, text, error) &&
           files_open(app, app->files.wanted, (Overrides){0}, error);
}

bool files_asking_path(const App *app) {
    return app->dialog.kind == DIALOG_PROMPT && app->dialog.accept == accept_path;
}

void files_open_picked(App *app) {
    Error error;
    const Preset *preset = picker_choice(&app->picker);
    if (!preset)
        dialog_prompt(&app->dialog, "open file", "", false, accept_path, app);
    else if (!preset_load(preset, &app->editor.draft, &error) ||
             !files_adopt(app, preset->name, (Source){0}, &error))
        message_say(&app->message, ROLE_WARNING, "%s", error.message);
}

void files_leave(App *app, Continuation *then) {
    guard(app, "Open another game", then);
}
