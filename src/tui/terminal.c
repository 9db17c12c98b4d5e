#define NCURSES_WIDECHAR 1
#include "tui/terminal.h"

#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "tui/rescue.h"

#define PASTE_MARKS_ON "\033[?2004h"
#define PASTE_MARKS_OFF "\033[?2004l"
#define MOUSE_OFF "\033[?1000l\033[?1006l"
#define TO_LAST_LINE "\033[999;1H\n"

/* On the terminal's own background, in colours that show on light and dark alike. */
static const struct {
    attr_t attribute;
    short colour;
} LOOKS[ROLE_COUNT] = {
    {A_NORMAL, -1},
    {A_BOLD, -1},
    {A_DIM, -1},
    {A_REVERSE, -1},
    {A_BOLD, COLOR_GREEN},
    {A_BOLD, COLOR_RED},
    {A_NORMAL, COLOR_CYAN},
    {A_NORMAL, COLOR_RED},
    {A_NORMAL, COLOR_GREEN},
    {A_NORMAL, COLOR_MAGENTA},
    {A_NORMAL, COLOR_BLUE},
    {A_NORMAL, -1},
};

static bool refuse(Error *error, const char *cause, const char *name) {
    return FAIL_INPUT(
        error,
        "the full-screen program needs a terminal, but %s%s; use 'chebnash solve GAME' instead",
        cause, name);
}

static const char *terminal_obstacle(void) {
    int status = 0;
    if (setupterm(NULL, STDOUT_FILENO, &status) != OK)
        return "this system does not know TERM=";
    const bool addressable = tigetstr("cup") != NULL;
    del_curterm(cur_term);
    return addressable ? NULL : "the cursor cannot be moved with TERM=";
}

static double escape_delay(void) {
    const char *text = getenv("ESCDELAY");
    char *end = NULL;
    const long wanted = text ? strtol(text, &end, 10) : -1;
    return 1e-3 * (double)(wanted >= 0 && end != text && !*end ? wanted : ESCAPE_DELAY_MS);
}

static int listed_key(const char *bytes) {
    static const int names[][2] = {
        {KEY_UP, PRESS_UP},
        {KEY_DOWN, PRESS_DOWN},
        {KEY_LEFT, PRESS_LEFT},
        {KEY_RIGHT, PRESS_RIGHT},
        {KEY_HOME, PRESS_HOME},
        {KEY_END, PRESS_END},
        {KEY_PPAGE, PRESS_PAGE_UP},
        {KEY_NPAGE, PRESS_PAGE_DOWN},
        {KEY_DC, PRESS_DELETE},
        {KEY_BTAB, PRESS_BACK_TAB},
        {KEY_ENTER, PRESS_ENTER},
        {KEY_F(1), PRESS_HELP},
        {KEY_BACKSPACE, PRESS_BACKSPACE},
    };
    const int code = key_defined(bytes);
    for (int i = 0; i < COUNT_OF(names); i++)
        if (code == names[i][0])
            return names[i][1];
    /* Of a mouse report, only the opening is listed. */
    return code < 0                         ? LISTING_PARTIAL
           : code == 0 || code == KEY_MOUSE ? LISTING_ABSENT
                                            : PRESS_NONE;
}

/* Few descriptions list bracketed paste, though most terminals have it. */
static void mark_pastes(const Terminal *terminal, bool wanted) {
    if (terminal->ansi) {
        fputs(wanted ? PASTE_MARKS_ON : PASTE_MARKS_OFF, stdout);
        fflush(stdout);
    }
}

/* What terminal_pause would send, made ready for when curses cannot be called. */
static void arm_rescue(const Terminal *terminal) {
    static const char *const capabilities[] = {"sgr0", "cnorm", "rmkx", "rmcup"};
    char farewell[512];
    text_format(farewell, sizeof farewell, "%s",
                terminal->ansi ? PASTE_MARKS_OFF MOUSE_OFF TO_LAST_LINE : "");
    for (int i = 0; i < COUNT_OF(capabilities); i++) {
        const char *bytes = tigetstr(capabilities[i]);
        while (bytes && *bytes) {
            const char *delay_end = strncmp(bytes, "$<", 2) == 0 ? strchr(bytes, '>') : NULL;
            if (!delay_end)
                text_append(farewell, sizeof farewell, "%c", *bytes);
            bytes = (delay_end ? delay_end : bytes) + 1;
        }
    }
    rescue_arm(&terminal->shell_modes, farewell);
}

bool terminal_open(Terminal *terminal, Error *error) {
    const char *name = getenv("TERM");
    *terminal = (Terminal){.decoder = {.listing = listed_key, .escape_delay = escape_delay()}};
    if (!isatty(STDOUT_FILENO) || !isatty(STDIN_FILENO))
        return refuse(error, isatty(STDOUT_FILENO) ? "the input" : "the output", " is not one");
    if (!name || !*name)
        return refuse(error, "TERM is not set", "");
    setlocale(LC_CTYPE, ""); /* numbers keep their decimal point */
    terminal->unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    tcgetattr(STDOUT_FILENO, &terminal->shell_modes);
    const char *obstacle = terminal_obstacle();
    terminal->screen = obstacle ? NULL : newterm(NULL, stdout, stdin);
    if (!terminal->screen)
        return refuse(error, obstacle ? obstacle : "curses cannot start with TERM=", name);
    terminal->ansi = strncmp(tigetstr("cup"), "\033[", 2) == 0;
    arm_rescue(terminal);
    cbreak();
    struct termios modes;
    if (tcgetattr(STDIN_FILENO, &modes) == 0) { /* Ctrl-S must not freeze the screen */
        modes.c_iflag &= ~(tcflag_t)IXON;
        tcsetattr(STDIN_FILENO, TCSANOW, &modes);
        def_prog_mode();
    }
    noecho();
    keypad(stdscr, TRUE);
    leaveok(stdscr, TRUE);
    typeahead(-1);
    curs_set(0);
    mark_pastes(terminal, true);
    terminal->has_colour = has_colors() && start_color() == OK && use_default_colors() == OK;
    for (int role = 0; terminal->has_colour && role < ROLE_COUNT; role++)
        init_pair((short)(role + 1), LOOKS[role].colour, -1);
    return true;
}

void terminal_pause(Terminal *terminal) {
    terminal_set_mouse(terminal, false);
    mark_pastes(terminal, false);
    endwin();
    rescue_disarm();
}

void terminal_resume(Terminal *terminal) {
    reset_prog_mode(); /* first, because in the background this stops the program */
    if (!isendwin()) { /* curses sets the screen up again only if it knows that it left */
        terminal_pause(terminal);
        reset_prog_mode();
    }
    arm_rescue(terminal);
    mark_pastes(terminal, true);
    keypad(stdscr, TRUE);
    terminal_resize();
}

void terminal_close(Terminal *terminal) {
    terminal_pause(terminal);
    delscreen(terminal->screen);
}

void terminal_resize(void) {
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 && size.ws_col > 0)
        resize_term(size.ws_row, size.ws_col);
    clearok(curscr, TRUE);
}

void terminal_size(int *width, int *height) {
    *width = getmaxx(stdscr);
    *height = getmaxy(stdscr);
}

void terminal_set_mouse(Terminal *terminal, bool wanted) {
    if (wanted != terminal->mouse) {
        mousemask(wanted ? BUTTON1_PRESSED | BUTTON4_PRESSED | BUTTON5_PRESSED : 0, NULL);
        mouseinterval(0);
    }
    terminal->mouse = wanted;
}

void terminal_show(const Terminal *terminal, const Canvas *canvas, bool colour) {
    erase();
    for (int i = 0; i < canvas->width * canvas->height; i++) {
        const Cell *cell = &canvas->cells[i];
        wchar_t text[] = {(wchar_t)cell->character, terminal->unicode ? (wchar_t)cell->accent : 0,
                          0};
        if (terminal->unicode ? cell->character && wcwidth(text[0]) < 1
                              : !cell->character || cell->character > '~')
            text[0] = '?';
        const bool blank = text[0] == ' ' && cell->role == ROLE_PLAIN;
        const bool coloured = colour && terminal->has_colour && LOOKS[cell->role].colour >= 0;
        cchar_t glyph;
        if (text[0] && !blank &&
            setcchar(&glyph, text, LOOKS[cell->role].attribute,
                     (short)(coloured ? cell->role + 1 : 0), NULL) == OK)
            mvadd_wch(i / canvas->width, i % canvas->width, &glyph);
    }
    refresh();
}

static bool receive(Decoder *decoder) {
    char bytes[DECODER_FEED_SIZE];
    const bool ready = poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 0) > 0;
    const ssize_t count = ready ? read(STDIN_FILENO, bytes, sizeof bytes) : 0;
    if (count > 0)
        decoder_feed(decoder, bytes, (size_t)count, clock_seconds());
    return count > 0;
}

int terminal_read_key(Terminal *terminal) {
    Decoder *decoder = &terminal->decoder;
    int key = decoder_next(decoder);
    while (key == PRESS_NONE && receive(decoder))
        key = decoder_next(decoder);
    if (key == PRESS_NONE && clock_seconds() >= decoder_deadline(decoder))
        key = decoder_give_up(decoder, clock_seconds());
    return key;
}
