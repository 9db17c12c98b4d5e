#include "tui/app.h"

#include <stdlib.h>

#include "tui/actions.h"
#include "tui/files.h"
#include "tui/keys.h"
#include "tui/listing.h"
#include "tui/new_game.h"
#include "tui/outside.h"
#include "tui/retitle.h"

static bool open_first(App *app, const ScreenOptions *options, Error *error) {
    const char *name = options->game ? options->game : "paper-3";
    if (!options->may_create || options->overrides.count || !new_game_suits(name))
        return files_open(app, name, options->overrides, error);
    if (!new_game_at(app, name, error))
        return false;
    new_game_ask(app);
    return true;
}

App *app_create(const ScreenOptions *options, Error *error) {
    App *app = calloc(1, sizeof *app);
    if (!app) {
        fail_memory(error);
        return NULL;
    }
    app->style = options->style;
    app->colour = options->colour;
    app->mouse = options->mouse;
    app->width = 80;
    app->height = app->deck.screen_height = 24;
    app->editor.jobs = &app->jobs;
    app->editor.dialog = &app->dialog;
    app->editor.message = &app->message;
    app->jobs.history = &app->editor.history;
    app->jobs.live = true;
    app->jobs.worker = worker_create(options->threads, error);
    if (app->jobs.worker && deck_init(&app->deck, &app->editor, error) &&
        open_first(app, options, error))
        return app;
    app_destroy(app);
    return NULL;
}

void app_destroy(App *app) {
    if (!app)
        return;
    worker_destroy(app->jobs.worker);
    jobs_finish(&app->jobs);
    deck_finish(&app->deck);
    history_clear(&app->editor.history);
    free(app->files.typed);
    free(app);
}

static void press_in_picker(App *app, int key) {
    const PickerReply reply = picker_press(&app->picker, key);
    if (reply != PICKER_STAYS)
        app->page = PAGE_GAME;
    if (reply != PICKER_CHOSEN)
        return;
    app->files.destined[0] = '\0';
    files_leave(app, app->picker.position == PICKER_NEW ? new_game_ask : files_open_picked);
}

static void route(App *app, int key) {
    if (key == PRESS_TAB && files_asking_path(app)) {
        listing_complete(&app->dialog);
    } else if (app->dialog.kind != DIALOG_CLOSED) {
        if (dialog_press(&app->dialog, key, &app->message))
            files_quit(app, 0);
    } else if (app->page == PAGE_GAME) {
        actions_run(app, key);
    } else if (key == 'q') {
        files_quit(app, 0);
    } else if (app->page == PAGE_PICKER) {
        press_in_picker(app, key);
    } else if (!help_press(&app->help, key)) {
        app->page = PAGE_GAME;
    }
}

/* `revision` and `last_id` are as they were before. */
static void follow_edit(App *app, long revision, long last_id) {
    if (app_revision(app)->id > last_id)
        retitle_after_edit(app);
    if (app_revision(app)->id != revision)
        deck_notify(&app->deck, app->editor.last_nudge > 0 ? CHANGE_NUDGED : CHANGE_EDITED);
}

void app_press(App *app, int key) {
    const long revision = app_revision(app)->id, last_id = app->editor.history.last_id;
    app->message.text[0] = '\0';
    /* Typing in a prompt changes no figure. */
    app->deck.stale |= app->dialog.kind != DIALOG_PROMPT || key == PRESS_ENTER;
    if (key != '+' && key != '=' && key != '-' && key != '_')
        app->editor.last_nudge = 0;
    route(app, key);
    if (files_asking_path(app))
        listing_show(&app->dialog);
    follow_edit(app, revision, last_id);
}

void app_take_back(App *app, const Error *trouble) {
    const long revision = app_revision(app)->id, last_id = app->editor.history.last_id;
    outside_take_back(app, trouble);
    app->deck.stale = true;
    follow_edit(app, revision, last_id);
}

void app_paste(App *app, const char *text) {
    app->message.text[0] = '\0';
    if (app->dialog.kind == DIALOG_PROMPT)
        dialog_paste(&app->dialog, text, &app->message);
    else if (app->dialog.kind == DIALOG_QUESTION)
        message_say(&app->message, ROLE_WARNING, "Paste ignored. %s", app->dialog.hint);
    else
        message_say(&app->message, ROLE_WARNING, "Paste ignored: text is not run as commands. %s",
                    app->page == PAGE_GAME     ? "Press Enter to paste a value."
                    : app->page == PAGE_PICKER ? "Press o to paste a name."
                                               : "");
    if (files_asking_path(app))
        listing_show(&app->dialog);
}

static void announce(App *app, const JobResult *result) {
    if (app->page != PAGE_GAME || app->dialog.kind != DIALOG_CLOSED)
        return;
    if (result->verification)
        message_say(&app->message, result->verification->passed ? ROLE_GOOD : ROLE_WARNING,
                    "Verify %s.", result->verification->verdict);
}

void app_advance(App *app) {
    if (app->jobs.busy) {
        const bool pinned = app->deck.pinned && app->deck.pinned == jobs_solution(&app->jobs);
        const JobResult *result = jobs_collect(&app->jobs);
        if (pinned && result && result->solution && app->jobs.sharpens) { /* the pin sharpens too */
            solution_release(app->deck.pinned);
            app->deck.pinned = solution_retain(result->solution);
        }
        app->deck.stale |= !app->jobs.busy || deck_shown(&app->deck)->shows_progress;
        if (result)
            announce(app, result);
    }
    jobs_follow_pin(&app->jobs, app->deck.pinned);
    jobs_start_next(&app->jobs, deck_job(&app->deck));
    app->deck.stale |= app->jobs.redraw;
    app->jobs.redraw = false;
}
