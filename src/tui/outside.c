#include "tui/outside.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "game/write.h"
#include "tui/files.h"

static bool write_lent(Files *files, const char *text, Error *error) {
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder == '/' ? folder : "/tmp";
    text_format(files->lent, sizeof files->lent, "%s/chebnash-XXXXXX.yaml", folder);
    const int descriptor = mkstemps(files->lent, (int)strlen(".yaml"));
    if (descriptor < 0)
        return FAIL_SYSTEM(error, "cannot write in %s: %s; set TMPDIR to another folder", folder,
                           strerror(errno));
    close(descriptor);
    if (file_write(files->lent, text, strlen(text), error))
        return true;
    unlink(files->lent);
    return false;
}

static void drop_lent(Files *files) {
    unlink(files->lent);
    files->lent[0] = '\0';
}

static void lend(App *app) {
    Error error;
    bool kept = true;
    char *text = files_text(app, &kept, &error);
    app->files.lending = text && write_lent(&app->files, text, &error);
    free(text);
    if (app->files.lending)
        return;
    app->files.lent[0] = '\0';
    message_say(&app->message, ROLE_WARNING, "Not edited: %s.", error.message);
}

static bool answer_comments(void *context, int key) {
    if (key == 'y')
        lend(context);
    return key == 'y' || key == 'n';
}

void outside_begin(App *app, int unused) {
    Error ignored;
    bool kept = true;
    (void)unused;
    app->files.lending = access(app->files.lent, F_OK) == 0;
    if (app->files.lending)
        return;
    free(files_text(app, &kept, &ignored));
    if (kept)
        lend(app);
    else
        dialog_ask(&app->dialog, "y edit without them  n go back", answer_comments, app,
                   "The comments cannot be kept through your edits. Edit anyway?");
}

static bool answer_again(void *context, int key) {
    App *app = context;
    app->files.lending = key == 'y';
    if (key == 'n')
        drop_lent(&app->files);
    return key == 'y' || key == 'n';
}

static bool same_game(const Game *a, const Game *b) {
    Error ignored;
    char *first = game_to_yaml(a, &ignored), *second = game_to_yaml(b, &ignored);
    const bool same = first && second && strcmp(first, second) == 0;
    free(first);
    free(second);
    return same;
}

/* Takes over `text`, which the draft was read from. */
static void accept_text(App *app, char *text, bool had_comments_kept) {
    Files *files = &app->files;
    const bool same = same_game(app_game(app), &app->editor.draft);
    free(files->typed);
    files->typed = text;
    files->typed_lacks_comments |= !had_comments_kept;
    drop_lent(files);
    message_say(&app->message, ROLE_GOOD, "Read back from the editor. u undoes; w saves.");
    editor_commit(&app->editor, same, false);
}

void outside_take_back(App *app, const Error *trouble) {
    Files *files = &app->files;
    Error error, ignored;
    size_t size = 0;
    bool kept = true;
    files->lending = false;
    char *given = files_text(app, &kept, &ignored);
    char *text = file_read(files->lent, MAX_FILE_BYTES, &size, &error);
    const bool untouched = text && given && strcmp(text, given) == 0;
    free(given);
    if (untouched) {
        drop_lent(files);
        message_say(&app->message, trouble ? ROLE_WARNING : ROLE_PLAIN, "Nothing changed%s%s.",
                    trouble ? ": " : "", trouble ? trouble->message : "");
    } else if (text && !trouble &&
               game_parse(&app->editor.draft, text, size, "your text",
                          (Overrides){.half_built = true}, NULL, &error)) {
        accept_text(app, text, kept);
        return;
    } else {
        dialog_ask(&app->dialog, "y edit it again  n discard it  Esc keep it for E", answer_again,
                   app, "Not read back: %.400s.\nIt is kept in %.200s.",
                   (trouble ? trouble : &error)->message, files->lent);
    }
    free(text);
}
