#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli/session.h"
#include "tui/tui.h"

static bool names_style(char **words) {
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (strcmp(*words, "--style") == 0 || strncmp(*words, "--style=", strlen("--style=")) == 0)
            return true;
    return false;
}

static int run_screen(const Options *options, char **words) {
    const ScreenOptions screen = {
        .game = options->subject,
        .overrides = {options->sets, options->set_count},
        .threads = options->threads,
        .style = options->style,
        .style_given = names_style(words),
        .colour = !options->no_colour,
        .mouse = options->mouse,
        .may_create = isatty(STDOUT_FILENO),
    };
    Error error = {0};
    const ScreenEnd end = screen_run(&screen, &error);
    if (error.kind)
        fprintf(stderr, "chebnash: %s\n", error.message);
    return end == SCREEN_QUIT          ? EXIT_SOLVED
           : end == SCREEN_INTERRUPTED ? EXIT_INTERRUPTED
                                       : exit_status_of(&error);
}

int main(int argc, char **argv) {
    static CommandFunction *const commands[COMMAND_COUNT] = {
        [COMMAND_SOLVE] = command_solve,           [COMMAND_VERIFY] = command_solve,
        [COMMAND_COMPARE] = command_compare,       [COMMAND_SWEEP] = command_sweep,
        [COMMAND_COALITIONS] = command_coalitions, [COMMAND_EXPERIMENT] = command_experiment,
        [COMMAND_PRESETS] = command_presets,       [COMMAND_KEYS] = command_keys,
        [COMMAND_EQUATIONS] = command_solve,       [COMMAND_HELP] = command_help,
    };
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is a failed write like any other */
#ifdef __GLIBC__
    /* Handing memory back after every solve, only to fault it in again, can triple a short solve.
     */
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
    mallopt(M_MMAP_THRESHOLD, 2 << 20);
#endif
    Options options;
    Error error;
    int status = EXIT_SOLVED;
    if (!options_parse(&options, argc, argv, &error)) {
        fprintf(stderr, "chebnash: %s\n", error.message);
        status = exit_status_of(&error);
    } else if (options.help || options.version) {
        status = session_run(&options, command_help);
    } else if (options.command == COMMAND_SCREEN) {
        status = run_screen(&options, argv);
    } else {
        status = session_run(&options, commands[options.command]);
    }
    pool_finish(&options.pool);
    return status;
}
