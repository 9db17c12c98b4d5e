/* The real program in tmux, at 80 x 24, on a socket in the test's own folder. */
#pragma once

#include "support/process.h"

#define TMUX "tmux -u -S tmux.socket -f /dev/null "
#define IN_TMUX(test) cmocka_unit_test_teardown(test, tmux_stop)

static inline void tmux_start(const char *command) {
    enter_scratch_folder();
    assert_int_equal(
        shell(TMUX "new-session -d -x 80 -y 24 '%s; echo status $?; sleep 60'", command)->status,
        0);
}

static inline int tmux_stop(void **state) {
    (void)state;
    shell(TMUX "kill-server");
    return 0;
}

/* Sends the keys, then waits for the text. Returns the screen. */
static inline const char *tmux_expect(const char *keys, const char *text) {
    if (*keys)
        shell(TMUX "send-keys %s", keys);
    for (int i = 0; i < 3000 && !strstr(shell(TMUX "capture-pane -p")->out, text); i++)
        pause_briefly();
    const char *screen = shell(TMUX "capture-pane -p")->out;
    assert_contains(screen, text);
    return screen;
}
