#include "tui/new_game.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/text.h"
#include "tui/files.h"

static const char *const KINDS[] = {"formulas", "regions", NULL};

bool new_game_suits(const char *path) {
    const char *dot = strrchr(path, '.'), *slash = strrchr(path, '/');
    char folder[PATH_MAX];
    struct stat status;
    text_format(folder, sizeof folder, "%.*s.", slash ? (int)(slash + 1 - path) : 0, path);
    return dot && (strcasecmp(dot, ".yaml") == 0 || strcasecmp(dot, ".yml") == 0) &&
           lstat(path, &status) != 0 && errno == ENOENT && stat(folder, &status) == 0;
}

static bool start_formulas(Game *game, Error *error) {
    (void)error;
    game_init(game);
    game->has_formulas = true;
    return true;
}

static bool start_regions(Game *game, Error *error) {
    static const char text[] = "players: [A, B]\nborders: [[A, B]]\n";
    return game_parse(game, text, strlen(text), "a new game", (Overrides){0}, NULL, error);
}

static bool adopt(App *app, Error *error) {
    const char *path = app->files.destined;
    if (!files_adopt(app, *path ? path : "game", (Source){.is_file = *path != '\0'}, error))
        return false;
    app->files.unborn = true;
    return true;
}

bool new_game_at(App *app, const char *path, Error *error) {
    text_format(app->files.destined, sizeof app->files.destined, "%s", path);
    return start_formulas(&app->editor.draft, error) && adopt(app, error);
}

static bool accept_title(void *context, const char *text, Error *error) {
    App *app = context;
    Game *game = &app->editor.draft;
    if (!(app->files.wants_regions ? start_regions : start_formulas)(game, error) ||
        !game_copy_text(game->title, sizeof game->title, "title", text, error) ||
        !adopt(app, error))
        return false;
    if (!game->has_formulas)
        message_say(&app->message, ROLE_PLAIN,
                    "Two regions to start with: a adds one, n renames one, and w saves.");
    return true;
}

static bool accept_kind(void *context, const char *text, Error *error) {
    App *app = context;
    const size_t length = strlen(text);
    app->files.wants_regions = strncasecmp(text, KINDS[1], length) == 0;
    if (length == 0 || (!app->files.wants_regions && strncasecmp(text, KINDS[0], length) != 0))
        return FAIL_INPUT(error, "type formulas or regions, or press Tab");
    dialog_prompt(&app->dialog, "title", "", false, accept_title, app);
    text_format(app->dialog.hint, sizeof app->dialog.hint,
                "A title for the charts; it may be empty. Enter accepts, Esc cancels.");
    return true;
}

void new_game_ask(App *app) {
    Dialog *dialog = &app->dialog;
    dialog_prompt(dialog, "new game of", KINDS[0], true, accept_kind, app);
    dialog->choices = KINDS;
    dialog->hint[0] = '\0';
    if (*app->files.destined)
        text_format(dialog->hint, sizeof dialog->hint,
                    "There is no %.200s yet, and nothing is written until you save.\n",
                    app->files.destined);
    text_append(dialog->hint, sizeof dialog->hint,
                "formulas: your own states and payoffs. regions: the pollution game on a map.\n"
                "Tab switches, Enter accepts, Esc cancels.");
}
