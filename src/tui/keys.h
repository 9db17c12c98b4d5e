/* A key is a Unicode character, or one of these. */
#pragma once

enum {
    PRESS_NONE = 0,
    PRESS_TAB = '\t',
    PRESS_ENTER = '\n',
    PRESS_ESCAPE = 27,
    PRESS_BACKSPACE = 127,
    PRESS_UP = 0x110000,
    PRESS_DOWN,
    PRESS_LEFT,
    PRESS_RIGHT,
    PRESS_HOME,
    PRESS_END,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_DELETE,
    PRESS_BACK_TAB,
    PRESS_HELP,
    PRESS_CLICK,
    PRESS_PASTE,
};

#define CONTROL(letter) ((letter) - 'a' + 1)

/* Longer than most gaps within a key on a slow link, and too short to feel like a wait. */
enum { ESCAPE_DELAY_MS = 150 };
