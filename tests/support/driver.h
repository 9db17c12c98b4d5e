/* The full-screen program without a terminal: keys in, text out. */
#pragma once

#include "support/games.h"
#include "tui/actions.h"
#include "tui/app.h"
#include "tui/explore.h"
#include "tui/keys.h"

#define UP "\020"
#define DOWN "\016"
#define LEFT "\002"
#define RIGHT "\006"
#define ESCAPE "\033"

/* Ends the one before. */
App *driver_open(const char *game);
void driver_close(void);

/* Presses the keys without waiting for what they start. */
void driver_type(const char *keys);
/* Presses each key, then waits for the worker to rest. Returns the screen at 80 x 24. */
const char *driver_press(const char *keys);
/* Valid until the next call. */
const char *driver_screen(int width, int height);
/* Moves the cursor to the row with this label. */
void driver_go_to(const char *label);
