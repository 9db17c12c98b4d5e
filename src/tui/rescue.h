/* Puts the terminal right when the program ends without the screen's leave: by a library's exit or
 * abort, on any thread, or by a fatal signal. */
#pragma once

#include <signal.h>
#include <termios.h>

/* `farewell` is the bytes that undo the screen. Until rescue_disarm, messages for the terminal on
 * standard error are held back, since they would vanish with the screen. */
void rescue_arm(const struct termios *modes, const char *farewell);
void rescue_disarm(void);

/* Takes out of a thread's mask the signals of its own faults, which, blocked, kill unhandled. */
void rescue_admit_faults(sigset_t *mask);
