#include "tui/app.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/text.h"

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
    app->height = 24;
    app->jobs.live = true;
    app->jobs.worker = worker_create(options->threads, error);
    if (app->jobs.worker &&
        files_open(app, options->game ? options->game : "paper-3", options->overrides, error))
        return app;
    app_destroy(app);
    return NULL;
}

void app_destroy(App *app) {
    if (!app)
        return;
    worker_destroy(app->jobs.worker);
    for (int kind = 0; kind < JOB_COUNT; kind++)
        job_result_finish(&app->jobs.slot[kind].result);
    solution_release(app->pinned);
    figure_finish(&app->figure);
    history_clear(&app->history);
    free(app);
}

void app_say(App *app, Role role, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(app->message, sizeof app->message, format, arguments);
    va_end(arguments);
    app->message_role = role;
}

void app_game_changed(App *app) {
    const Row selected = app->form.row[app->row];
    form_build(&app->form, app_game(app));
    /* Rows come, go and move with the map; the cursor stays on its field. */
    for (int r = 0; r < app->form.count; r++) {
        const Row *row = &app->form.row[r];
        if (row->kind == selected.kind && row->role == selected.role &&
            row->target.kind == selected.target.kind &&
            row->target.setting == selected.target.setting &&
            row->target.index <= selected.target.index)
            app->row = r;
    }
    cursor_settle(app);
    /* A swept region's number may have come to mean another region. */
    if (app->range.target.index != ALL && app->swept_states != app_game(app)->states)
        app->range.count = 0;
    if (app->last_nudge == 0)
        app->held[0] = app->held[1] = (Range){0, 0};
    jobs_game_changed(app);
}

void app_commit(App *app, bool same_problem, bool amend) {
    if (history_push(&app->history, &app->draft, same_problem, amend))
        app_game_changed(app);
    else
        app_say(app, ROLE_WARNING, "Out of memory: that edit was not made. Save with w.");
}

static void run_action(App *app, int key) {
    for (const Action *action = ACTIONS; action < ACTIONS + ACTION_COUNT; action++) {
        if (key == action->key || key == action->other_key) {
            action->run(app, action->argument);
            return;
        }
    }
    app_say(app, ROLE_PLAIN,
            "That key does nothing here. Enter edits the field; ? lists the keys.");
}

void app_press(App *app, int key) {
    app->message[0] = '\0';
    app->figure_stale |= app->mode != MODE_PROMPT;
    if (key != '+' && key != '=' && key != '-' && key != '_')
        app->last_nudge = 0;
    if (app->mode == MODE_NORMAL)
        run_action(app, key);
    else if (app->mode == MODE_PICKER)
        picker_press(app, key);
    else if (app->mode == MODE_HELP)
        help_press(app, key);
    else
        dialog_press(app, key);
}

void app_paste(App *app, const char *text) {
    app->message[0] = '\0';
    if (app->mode == MODE_PROMPT)
        dialog_paste(app, text);
    else if (app->mode == MODE_QUESTION)
        app_say(app, ROLE_WARNING, "Paste ignored. %s", app->dialog.hint);
    else
        app_say(app, ROLE_WARNING, "Paste ignored: text is not run as commands. %s",
                app->mode == MODE_NORMAL   ? "Press Enter to paste a value."
                : app->mode == MODE_PICKER ? "Press o to paste a name."
                                           : "");
}
