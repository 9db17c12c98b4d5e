/* The terminal, through curses: the only part of the program that knows of it. */
#pragma once

#include <termios.h>

#include "base/error.h"
#include "chart/canvas.h"
#include "tui/decoder.h"

typedef struct {
    void *screen;
    bool unicode, has_colour, mouse;
    bool ansi; /* so it ignores any mode that it does not know */
    struct termios shell_modes;
    Decoder decoder;
} Terminal;

bool terminal_open(Terminal *terminal, Error *error);
void terminal_close(Terminal *terminal);

/* Hands the terminal back to the shell, until terminal_resume. */
void terminal_pause(Terminal *terminal);
/* Sets every mode afresh, paused or not: SIGSTOP gives no warning, and the shell undoes them. */
void terminal_resume(Terminal *terminal);
/* Takes in the window's size, and paints everything afresh at the next showing. */
void terminal_resize(void);
void terminal_size(int *width, int *height);
void terminal_set_mouse(Terminal *terminal, bool wanted);

/* Sends only what has changed. */
void terminal_show(const Terminal *terminal, const Canvas *canvas, bool colour);
/* PRESS_NONE if no whole key is waiting. Call again by the decoder's deadline. */
int terminal_read_key(Terminal *terminal);
