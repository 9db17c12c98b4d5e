/* The keys that solve, and that change what is on show. */
#include <math.h>

#include "base/text.h"
#include "tui/app.h"

enum { TIME_STEPS = 40, MAX_DEPARTURE_STEPS = 50 };

static const double DEPARTURE_STEP = 0.02;

Departure app_departure(const App *app) {
    const double amount = DEPARTURE_STEP * app->departure;
    return (Departure){app_game(app)->owner[app->focus], app->scales ? 1 + amount : 1,
                       app->scales ? 0 : amount};
}

void explore_view(App *app, int view) {
    if (view != (int)app->view)
        app->held[0] = app->held[1] = (Range){0, 0};
    app->view = view;
    app->playing &= view == VIEW_PATHS || view == VIEW_MAP;
    if (view == VIEW_COMPARE || view == VIEW_BEAT)
        jobs_request(app, view_job(view));
}

void explore_solve(App *app, int unused) {
    const JobKind kind = view_job(app->view);
    if (kind == JOB_SWEEP && !app->range.count) {
        explore_sweep(app, unused);
        return;
    }
    if (!app_running(app, kind))
        jobs_invalidate(app, kind);
    jobs_request(app, kind);
}

void explore_verify(App *app, int unused) {
    (void)unused;
    explore_view(app, VIEW_CONVERGENCE);
    if (!app_running(app, JOB_VERIFY))
        jobs_invalidate(app, JOB_VERIFY);
    jobs_request(app, JOB_VERIFY);
}

void explore_escape(App *app, int unused) {
    (void)unused;
    app->playing = false;
    if (app_running(app, app->jobs.running))
        jobs_cancel(app);
    else if (app->moment >= 0 && app->view == VIEW_PATHS)
        app->moment = -1;
    else
        app->zoomed = false;
}

void explore_pin(App *app, int unused) {
    Solution *solution = app_solution(app);
    (void)unused;
    if (app->pinned) {
        solution_release(app->pinned);
        app->pinned = NULL;
        app_say(app, ROLE_PLAIN, "Unpinned.");
    } else if (solution) {
        app->pinned = solution_retain(solution);
        app_say(app, ROLE_PLAIN,
                "Pinned: Paths keeps this result in dots, and shows each change from it.");
    } else {
        app_say(app, ROLE_PLAIN, "There is no result to pin. Press s to solve.");
    }
}

static bool accept_range(App *app, const char *text, Error *error) {
    SweepRange range;
    row_target(&app->form.row[app->row], cursor_column(app), &range.target);
    if (!sweep_values_parse(app_game(app), text, &range, error))
        return false;
    app->range = range;
    app->swept_states = app_game(app)->states;
    app->view = VIEW_SWEEP;
    jobs_invalidate(app, JOB_SWEEP);
    jobs_request(app, JOB_SWEEP);
    return true;
}

void explore_sweep(App *app, int unused) {
    const Row *row = &app->form.row[app->row];
    Target target;
    (void)unused;
    if (!row_target(row, cursor_column(app), &target) ||
        (target.kind == TARGET_SETTING && SETTINGS[target.setting].choices)) {
        app_say(app, ROLE_PLAIN, "Move to the number that you want to sweep, then press f.");
        return;
    }
    const bool whole = target.kind == TARGET_SETTING && SETTINGS[target.setting].whole;
    const bool boxed = app_game(app)->has_formulas; /* a wide range would leave the box */
    const double now = target_get(app_game(app), target), middle = fabs(now) > 0 ? now : 0.5;
    char name[KEY_SIZE], label[KEY_SIZE], text[96] = "2:8:7";
    if (!whole)
        text_format(text, sizeof text, "%s:%s:31",
                    number_fit(now == 0 ? 0 : middle * (boxed ? 0.8 : 0.5), 8).text,
                    number_fit(middle * (boxed ? 1.2 : 2), 8).text);
    row_name(row, cursor_column(app), app_game(app), name, sizeof name);
    text_format(label, sizeof label, "sweep %s", name);
    dialog_prompt(app, label, text, true, accept_range);
    text_format(app->dialog.hint, sizeof app->dialog.hint,
                "Type FROM:TO:COUNT. Enter runs the sweep, Esc cancels.");
}

void explore_mode(App *app, int unused) {
    (void)unused;
    if (app->view == VIEW_RULES) {
        const int first = app_game(app)->states == 1 ? PORTRAIT_RULE_LINE : 0;
        app->portrait.kind =
            first + (max_int(app->portrait.kind, first) + 1 - first) % (PORTRAIT_COUNT - first);
    } else if (app->view == VIEW_SWEEP) {
        app->swept = (app->swept + 1) % QUANTITY_COUNT;
    } else if (app->view == VIEW_BEAT) {
        app->scales = !app->scales;
        jobs_invalidate(app, JOB_DEPART);
    } else {
        app_say(app, ROLE_PLAIN, "m works in Rules (3), Sweep (5) and Beat (7).");
    }
}

void explore_axis(App *app, int vertical) {
    const int states = app_game(app)->states;
    int *axis = vertical ? &app->portrait.up : &app->portrait.across;
    int *other = vertical ? &app->portrait.across : &app->portrait.up;
    if (app->view != VIEW_RULES) {
        app_say(app, ROLE_PLAIN, "x and y work in Rules (3).");
        return;
    }
    const int before = *axis;
    *axis = (*axis + 1) % states;
    *other = *other == *axis ? before : *other;
}

static bool shows_time(App *app) {
    if (app->view != VIEW_PATHS && app->view != VIEW_MAP)
        app_say(app, ROLE_PLAIN, "The time cursor is in Paths (1) and Map (6).");
    return app->view == VIEW_PATHS || app->view == VIEW_MAP;
}

void explore_slide(App *app, int steps) {
    app->playing = false;
    if (app->view == VIEW_BEAT) {
        app->departure =
            clamp_int(app->departure + steps, -MAX_DEPARTURE_STEPS, MAX_DEPARTURE_STEPS);
        jobs_invalidate(app, JOB_DEPART);
        jobs_request(app, JOB_DEPART);
    } else if (shows_time(app)) {
        /* The map starts at the end of the path; on Paths the cursor enters from the side pressed.
         */
        const bool entering = app->moment < 0 && app->view == VIEW_PATHS;
        const double from = app->moment < 0 ? 1 : app->moment;
        app->moment =
            entering ? steps < 0 : clamp((round(from * TIME_STEPS) + steps) / TIME_STEPS, 0, 1);
    }
}

void explore_play(App *app, int unused) {
    (void)unused;
    app->playing = shows_time(app) && !app->playing;
    if (app->playing && (app->moment < 0 || app->moment >= 1))
        app->moment = 0;
}

void explore_tick(App *app) {
    app->moment = fmin(1, (round(app->moment * TIME_STEPS) + 1) / TIME_STEPS);
    app->playing = app->moment < 1;
    app->figure_stale = true;
}

static void flip(App *app, bool *flag, const char *on, const char *off) {
    *flag = !*flag;
    app_say(app, ROLE_PLAIN, "%s", *flag ? on : off);
}

void explore_toggle(App *app, int toggle) {
    static const char *const styles[] = {
        [STYLE_ASCII] = "ASCII", [STYLE_UNICODE] = "Unicode", [STYLE_BRAILLE] = "braille"};
    switch ((Toggle)toggle) {
    case TOGGLE_ZOOM:
        app->zoomed = !app->zoomed;
        break;
    case TOGGLE_ISOLATE:
        flip(app, &app->isolated, "Showing one player: [ and ] choose which.",
             "Showing every player.");
        app->held[0] = app->held[1] = (Range){0, 0};
        break;
    case TOGGLE_LIVE:
        flip(app, &app->jobs.live, "Quick solves follow each edit.", "Solving waits for s.");
        break;
    case TOGGLE_STYLE:
        app->style = (app->style + 1) % STYLE_COUNT;
        app_say(app, ROLE_PLAIN, "Charts in %s%s.", styles[app->style],
                app->style != STYLE_ASCII ? ", if the terminal has UTF-8" : "");
        break;
    case TOGGLE_COLOUR:
        flip(app, &app->colour, "Colour on.", "Colour off.");
        break;
    case TOGGLE_MOUSE:
        flip(app, &app->mouse, "Mouse on: click a tab or a field.", "Mouse off.");
        break;
    }
}
