/* Running the real program. CHEBNASH_PROGRAM and CHEBNASH_SOURCE come from the build. */
#pragma once

#include <sys/types.h>

#include "support/games.h"

enum { OUTPUT_SIZE = 1 << 20 };

/* Valid until the next call. */
typedef struct {
    int status;
    char out[OUTPUT_SIZE], err[OUTPUT_SIZE];
} Run;

/* Moves to a new, empty folder that is also HOME, with the program on the PATH. It is removed at
 * exit. */
void enter_scratch_folder(void);
const Run *shell(const char *format, ...) PRINTF_LIKE(1, 2);
/* `out` and `err` are parts of what it must have printed. */
void assert_run(const Run *run, int status, const char *out, const char *err);
void write_text(const char *path, const char *text);
/* Valid until the next call; "" if there is no such file. */
const char *read_text(const char *path);
void pause_briefly(void);

/* The program on a pseudo-terminal of 80 x 24. */
typedef struct {
    pid_t pid;
    int master, slave;
    size_t received;
    char text[OUTPUT_SIZE]; /* all that it has sent */
} Pty;

/* Without `controlling`, closing the terminal brings no SIGHUP. */
Pty *pty_start(const char *command, bool controlling);
void pty_send(Pty *pty, const char *keys);
/* Takes in what comes within so many milliseconds; returns whether anything did. */
bool pty_receive(Pty *pty, int milliseconds);
/* Waits for text, then forgets all that has come so far. */
void pty_await(Pty *pty, const char *text);
/* Returns the exit status. */
int pty_wait(Pty *pty);
