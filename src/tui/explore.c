#include "tui/explore.h"

#include <math.h>

#include "base/text.h"

enum { TIME_STEPS = 40 };

static TimeUse time_use(const App *app) {
    return view_time(app->deck.current, app_game(app));
}

void explore_view(App *app, int index) {
    deck_choose(&app->deck, index);
    app->playing &= time_use(app) != TIME_UNUSED;
}

void explore_solve(App *app, int unused) {
    (void)unused;
    if (app->jobs.half_built)
        message_say(&app->message, ROLE_WARNING, "Not ready to solve: %s.",
                    app->jobs.plan_error.message);
    jobs_repeat(&app->jobs, app->deck.current->job);
}

void explore_auto(App *app, int unused) {
    static const SettingId FREED[] = {SETTING_DEGREE, SETTING_CONTROL_DEGREE, SETTING_LEVEL,
                                      SETTING_CELLS};
    if (game_method(app_game(app)) != METHOD_AUTO) {
        Game *game = editor_draft(&app->editor);
        game_set_all(game, SETTING_METHOD, METHOD_AUTO);
        for (int i = 0; i < COUNT_OF(FREED); i++)
            game_set_all(game, FREED[i], NAN);
        message_say(&app->message, ROLE_PLAIN, "The method and its grid are now auto. u undoes.");
        editor_commit(&app->editor, false, false);
    }
    explore_solve(app, unused);
}

void explore_verify(App *app, int unused) {
    (void)unused;
    explore_view(app, deck_progress_view());
    jobs_repeat(&app->jobs, JOB_VERIFY);
}

void explore_escape(App *app, int unused) {
    (void)unused;
    app->playing = false;
    if (jobs_working(&app->jobs))
        jobs_cancel(&app->jobs);
    else if (app->deck.moment >= 0 && time_use(app) == TIME_OPTIONAL)
        app->deck.moment = -1;
    else if (app->deck.zoomed)
        app->deck.zoomed = false;
    else
        jobs_keep_quick(&app->jobs);
}

void explore_live(App *app, int unused) {
    (void)unused;
    message_flip(&app->message, &app->jobs.live, "Quick solves follow each edit.",
                 "Solving waits for s.");
}

void explore_pin(App *app, int unused) {
    Solution *solution = jobs_solution(&app->jobs);
    (void)unused;
    if (app->deck.pinned) {
        solution_release(app->deck.pinned);
        app->deck.pinned = NULL;
        message_say(&app->message, ROLE_PLAIN, "Unpinned.");
    } else if (solution) {
        app->deck.pinned = solution_retain(solution);
        message_say(&app->message, ROLE_PLAIN,
                    "Pinned: Paths keeps this result in dots, and shows each change from it.");
    } else {
        message_say(&app->message, ROLE_PLAIN, "There is no result to pin. Press s to solve.");
    }
}

void explore_zoom(App *app, int unused) {
    (void)unused;
    app->deck.zoomed = !app->deck.zoomed;
}

void explore_isolate(App *app, int unused) {
    (void)unused;
    message_flip(&app->message, &app->deck.isolated, "Showing one player: [ and ] choose which.",
                 "Showing every player.");
    deck_notify(&app->deck, CHANGE_OUTLOOK);
}

/* As in "m works in Rules (3), Sweep (5) and Beat (7)." */
static void point_to_views(App *app, const char *lead, const bool listed[MAX_VIEWS]) {
    char names[MESSAGE_SIZE] = "";
    int left = 0;
    for (int v = 0; v < VIEW_COUNT; v++)
        left += listed[v];
    for (int v = 0; v < VIEW_COUNT; v++) {
        if (!listed[v])
            continue;
        left--;
        text_append(names, sizeof names, "%s (%c)%s", VIEWS[v]->name, view_digit(v),
                    left > 1 ? ", "
                    : left   ? " and "
                             : "");
    }
    message_say(&app->message, ROLE_PLAIN, "%s in %s.", lead, names);
}

void explore_elsewhere(App *app, int key) {
    char lead[32];
    bool has_key[MAX_VIEWS] = {false};
    for (int v = 0; v < VIEW_COUNT; v++)
        has_key[v] = view_key(VIEWS[v], key) != NULL;
    text_format(lead, sizeof lead, "%c works", key);
    point_to_views(app, key == 'x' || key == 'y' ? "x and y work" : lead, has_key);
}

static bool shows_time(App *app) {
    bool timed[MAX_VIEWS] = {false};
    if (time_use(app) != TIME_UNUSED)
        return true;
    for (int v = 0; v < VIEW_COUNT; v++)
        timed[v] = view_time(VIEWS[v], app_game(app)) != TIME_UNUSED;
    point_to_views(app, "The time cursor is", timed);
    return false;
}

void explore_slide(App *app, int steps) {
    app->playing = false;
    if (!shows_time(app))
        return;
    /* A cursor that was put away enters from the side pressed. */
    const bool entering = app->deck.moment < 0 && time_use(app) == TIME_OPTIONAL;
    const double from = app->deck.moment < 0 ? 1 : app->deck.moment;
    app->deck.moment =
        entering ? steps < 0 : clamp((round(from * TIME_STEPS) + steps) / TIME_STEPS, 0, 1);
}

void explore_play(App *app, int unused) {
    (void)unused;
    app->playing = shows_time(app) && !app->playing;
    if (app->playing && (app->deck.moment < 0 || app->deck.moment >= 1))
        app->deck.moment = 0;
}

void explore_tick(App *app) {
    app->deck.moment = fmin(1, (round(app->deck.moment * TIME_STEPS) + 1) / TIME_STEPS);
    app->playing = app->deck.moment < 1;
    app->deck.stale = true;
}
