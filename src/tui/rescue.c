#include "tui/rescue.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

static const int FAULTS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
static const int OTHER_ENDINGS[] = {SIGABRT, SIGXCPU, SIGXFSZ, SIGPIPE, SIGALRM, SIGUSR1, SIGUSR2};

static struct {
    atomic_bool armed;
    struct termios modes;
    char farewell[512];
    int terminal, errors, held; /* standard output and error as they were; the held messages */
    struct sigaction previous[NSIG];
} rescue;

static void hold_messages(void) {
    int ends[2];
    rescue.held = -1;
    if (!isatty(STDERR_FILENO) || pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
        return;
    rescue.errors = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    if (rescue.errors >= 0 && dup2(ends[1], STDERR_FILENO) >= 0)
        rescue.held = ends[0];
    else
        close(ends[0]);
    close(ends[1]);
}

static void release_messages(void) {
    if (rescue.held < 0)
        return;
    dup2(rescue.errors, STDERR_FILENO);
    char bytes[512];
    ssize_t count = read(rescue.held, bytes, sizeof bytes);
    while (count > 0 && write(STDERR_FILENO, bytes, (size_t)count) == count)
        count = read(rescue.held, bytes, sizeof bytes);
    close(rescue.errors);
    close(rescue.held);
}

/* Safe in a signal handler, and while another thread is inside curses. */
static void restore(void) {
    if (!atomic_exchange(&rescue.armed, false))
        return;
    const int nowhere = open("/dev/null", O_WRONLY);
    if (nowhere >= 0 && rescue.terminal != STDOUT_FILENO) /* the screen may be mid-frame */
        dup2(nowhere, STDOUT_FILENO);
    if (write(rescue.terminal, rescue.farewell, strlen(rescue.farewell)) >= 0)
        tcsetattr(rescue.terminal, TCSAFLUSH, &rescue.modes);
    release_messages();
}

static void restore_and_die(int number) {
    restore();
    sigaction(number, &rescue.previous[number], NULL);
    raise(number);
}

static void catch_endings(const int *numbers, int count) {
    const struct sigaction action = {.sa_handler = restore_and_die, .sa_flags = SA_ONSTACK};
    for (int i = 0; i < count; i++) {
        struct sigaction *previous = &rescue.previous[numbers[i]];
        if (sigaction(numbers[i], NULL, previous) == 0 && previous->sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
}

void rescue_arm(const struct termios *modes, const char *farewell) {
    static bool installed;
    rescue_disarm();
    rescue.modes = *modes;
    text_format(rescue.farewell, sizeof rescue.farewell, "%s", farewell);
    const int copy = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    rescue.terminal = copy >= 0 ? copy : STDOUT_FILENO;
    hold_messages();
    rescue.armed = true;
    if (installed)
        return;
    installed = true;
    atexit(restore);
    catch_endings(FAULTS, COUNT_OF(FAULTS));
    catch_endings(OTHER_ENDINGS, COUNT_OF(OTHER_ENDINGS));
}

void rescue_disarm(void) {
    if (!atomic_exchange(&rescue.armed, false))
        return;
    if (rescue.terminal != STDOUT_FILENO)
        close(rescue.terminal);
    release_messages();
}

void rescue_admit_faults(sigset_t *mask) {
    for (int i = 0; i < COUNT_OF(FAULTS); i++)
        sigdelset(mask, FAULTS[i]);
}
