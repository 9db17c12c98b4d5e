/* The event loop. It sleeps until there is a key, a signal or a result, so idling costs nothing. */
#include "tui/tui.h"

#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "tui/app.h"
#include "tui/explore.h"
#include "tui/launch.h"
#include "tui/preferences.h"
#include "tui/recovery.h"
#include "tui/screen.h"
#include "tui/terminal.h"

/* Ten frames a second keep a slow link free. A frame waits a moment for a quick solve, so that the
 * key and its result arrive together. */
static const double FRAME_SECONDS = 0.1, LINGER_SECONDS = 0.035;

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGCONT, SIGWINCH};
static volatile sig_atomic_t ending, suspending, continuing, resizing;

static void note_signal(int number) {
    if (number == SIGWINCH)
        resizing = 1;
    else if (number == SIGCONT)
        continuing = 1;
    else if (number == SIGTSTP)
        suspending = 1;
    else
        ending = 1;
}

/* Signals are let in only during the wait, so that none is missed. Sets the mask for that. */
static void catch_signals(sigset_t *waiting) {
    sigset_t caught;
    sigemptyset(&caught);
    for (int i = 0; i < COUNT_OF(SIGNALS); i++) {
        sigaddset(&caught, SIGNALS[i]);
        sigaction(SIGNALS[i], &(struct sigaction){.sa_handler = note_signal}, NULL);
    }
    pthread_sigmask(SIG_BLOCK, &caught, waiting);
}

static void suspend(Terminal *terminal) {
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    sigaddset(&stop, SIGCONT); /* taken here, so that the terminal is resumed only once */
    terminal_pause(terminal);
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    raise(SIGTSTP);
    pthread_sigmask(SIG_UNBLOCK, &stop, NULL);
    pthread_sigmask(SIG_BLOCK, &stop, NULL);
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = note_signal}, NULL);
    suspending = 0;
    continuing = 1;
}

/* Ctrl-Z stops the editor and this program together. Ctrl-C is the editor's alone: ignoring a
 * signal discards one that is pending. */
static void lend_terminal(App *app, Terminal *terminal, const sigset_t *waiting) {
    static const int borrowed[] = {SIGINT, SIGQUIT, SIGTSTP};
    sigset_t stop;
    Error error;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    terminal_pause(terminal);
    sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    pthread_sigmask(SIG_UNBLOCK, &stop, NULL);
    const bool ended_well = launch_editor(app->files.lent, waiting, &error);
    pthread_sigmask(SIG_BLOCK, &stop, NULL);
    for (int i = 0; i < COUNT_OF(borrowed); i++) {
        sigaction(borrowed[i], &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
        sigaction(borrowed[i], &(struct sigaction){.sa_handler = note_signal}, NULL);
    }
    app_take_back(app, ended_well ? NULL : &error);
    continuing = 1;
}

static void show(App *app, Terminal *terminal) {
    Canvas canvas;
    int width = 0, height = 0;
    terminal_size(&width, &height);
    if (canvas_init(&canvas, width, height, terminal->unicode ? app->style : STYLE_ASCII)) {
        screen_draw(app, &canvas);
        terminal_show(terminal, &canvas, app->colour);
    }
    canvas_finish(&canvas);
    terminal_set_mouse(terminal, app->mouse);
}

/* Returns false once the terminal is gone, which need not bring a SIGHUP. */
static bool wait_for_event(const App *app, double seconds, bool for_keys, const sigset_t *waiting) {
    struct pollfd watched[] = {{STDIN_FILENO, for_keys ? POLLIN : 0, 0},
                               {worker_descriptor(app->jobs.worker), POLLIN, 0}};
    const struct timespec limit = {0, (long)(1e9 * clamp(seconds, 0, FRAME_SECONDS))};
    ppoll(watched, 2, isinf(seconds) ? NULL : &limit, waiting);
    return !(watched[0].revents & (POLLHUP | POLLERR | POLLNVAL));
}

static bool take_keys(App *app, Terminal *terminal) {
    const Preferences before = {app->style, app->colour};
    bool pressed = false;
    while (!app->quitting && !app->files.lending) {
        const int key = terminal_read_key(terminal);
        if (key == PRESS_NONE)
            break;
        app->click_x = terminal->decoder.x;
        app->click_y = terminal->decoder.y;
        if (key == CONTROL('l'))
            terminal_resize();
        else if (key == PRESS_PASTE)
            app_paste(app, terminal->decoder.pasted);
        else
            app_press(app, key);
        pressed = true;
    }
    preferences_keep_change(before, (Preferences){app->style, app->colour});
    return pressed;
}

static void linger(App *app, const sigset_t *waiting) {
    const double deadline = clock_seconds() + LINGER_SECONDS;
    while (app->jobs.busy && !jobs_sharpening(&app->jobs) && jobs_are_quick(&app->jobs) &&
           clock_seconds() < deadline &&
           wait_for_event(app, deadline - clock_seconds(), false, waiting))
        app_advance(app);
}

static ScreenEnd run_loop(App *app, Terminal *terminal, const sigset_t *waiting) {
    double next_frame = 0;
    for (bool pressed = true; !app->quitting; pressed = take_keys(app, terminal)) {
        if (app->files.lending)
            lend_terminal(app, terminal, waiting);
        if (suspending)
            suspend(terminal);
        if (continuing)
            terminal_resume(terminal);
        else if (resizing)
            terminal_resize();
        continuing = resizing = 0;
        app_advance(app);
        if (pressed && app->jobs.started > clock_seconds() - LINGER_SECONDS)
            linger(app, waiting);
        if (clock_seconds() >= next_frame) {
            next_frame = clock_seconds() + FRAME_SECONDS;
            if (app->playing && !pressed)
                explore_tick(app);
        }
        show(app, terminal);
        const double wake = fmin(app->jobs.busy || app->playing ? next_frame : INFINITY,
                                 decoder_deadline(&terminal->decoder));
        if (!wait_for_event(app, wake - clock_seconds(), true, waiting) || ending)
            return SCREEN_INTERRUPTED;
    }
    return SCREEN_QUIT;
}

ScreenEnd screen_run(const ScreenOptions *options, Error *error) {
    App *app = app_create(options, error);
    if (!app)
        return SCREEN_FAILED;
    const char *no_colour = getenv("NO_COLOR");
    const Preferences kept = preferences_read();
    app->colour &= kept.colour && (!no_colour || !*no_colour);
    app->style = options->style_given ? options->style : kept.style;
    /* With the game on standard input, keys come from the terminal itself. */
    const bool piped = options->game && strcmp(options->game, "-") == 0;
    if (piped && isatty(STDOUT_FILENO) && !freopen("/dev/tty", "r", stdin))
        close(STDIN_FILENO);
    Terminal terminal;
    sigset_t waiting;
    catch_signals(&waiting);
    ScreenEnd end = SCREEN_FAILED;
    if (terminal_open(&terminal, error)) {
        recovery_offer(app);
        end = run_loop(app, &terminal, &waiting);
        worker_cancel(app->jobs.worker);
        *error = (Error){0};
        if (end == SCREEN_INTERRUPTED && app_unsaved(app))
            recovery_save(app, error);
        terminal_close(&terminal);
    }
    app_destroy(app);
    return end;
}
