/* How quickly the real program answers, on a pseudo-terminal. */
#include <unistd.h>

#include "base/clock.h"
#include "support/process.h"
#include "targets.h"
#include "tui/keys.h"

enum { PRESSES = 15 };

static void drain(Pty *pty, int milliseconds) {
    for (const double end = clock_seconds() + milliseconds / 1e3; clock_seconds() < end;)
        pty_receive(pty, 5);
    pty->text[0] = '\0';
}

static double seconds_until(Pty *pty, const char *keys, const char *text) {
    const double start = clock_seconds();
    pty_send(pty, keys);
    pty_await(pty, text);
    return clock_seconds() - start;
}

static void quit(Pty *pty) {
    pty_send(pty, "qy");
    require(pty_wait(pty) == 0);
}

/* Until the last byte of the frame that shows the new result. */
static void measure_nudges(const char *what, const char *command) {
    double times[PRESSES];
    Pty *pty = pty_start(command, true);
    pty_await(pty, "at rest");
    pty_send(pty, "\033[B");
    for (int i = 0; i < PRESSES; i++) {
        drain(pty, 30);
        const double start = clock_seconds();
        pty_send(pty, "+");
        for (times[i] = 0; pty_receive(pty, times[i] > 0 ? 250 : 5000);)
            times[i] = clock_seconds() - start;
    }
    quit(pty);
    target_time(what, median(times, PRESSES), 2, 50);
}

static void measure_busy(const char *what, const char *command) {
    Pty *pty = pty_start(command, true);
    pty_await(pty, "quit");
    pty_send(pty, "s");
    drain(pty, 200);
    pty->received = 0;
    drain(pty, 500);
    target_at_most(row("sent while solving: %s", what), (double)pty->received / 500, 20, "kB/s");
    const double key = seconds_until(pty, "?", "undo");
    seconds_until(pty, "x", "Borders");
    /* No processor shortens the wait that tells Esc from an arrow key. */
    target_at_most(row("Esc to cancelled: %s", what),
                   1e3 * seconds_until(pty, "\033", "cancelled") - ESCAPE_DELAY_MS, 75, "ms");
    pty_send(pty, "+s");
    drain(pty, 300);
    const double start = clock_seconds();
    close(pty->master);
    pty->master = -1;
    require(pty_wait(pty) == 130);
    target_time(row("hang-up to exit, edits kept: %s", what), clock_seconds() - start, 2, 1000);
    /* Only now, since the unit would have shared its cores with the solve. */
    target_time(row("key to screen: %s", what), key, 2, 50);
    shell("rm -r .local");
}

int main(void) {
    enter_scratch_folder();
    measure_nudges("key to new chart, 4 players, exact", "exec chebnash crowd --set decay=2");
    measure_nudges("key to new chart, 4 players, nonlinear",
                   "exec chebnash crowd --set reaction=0.5");
    measure_nudges("key to new chart, 4 players, one stops emitting",
                   "exec chebnash crowd --set 'damage=[1,1,1,4]'");
    measure_busy("value-iteration", "exec chebnash paper-4 --set degree=7");
    measure_busy(
        "newton",
        "exec chebnash paper-4 --set method=newton --set degree=24 --set stock_max=1 --set step=0");
    return targets_status();
}
