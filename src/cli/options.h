/* The command line. */
#pragma once

#include "base/error.h"
#include "base/pool.h"
#include "chart/svg.h"

enum {
    EXIT_SOLVED = 0,
    EXIT_UNSOLVED = 1,
    EXIT_BAD_INPUT = 2,
    EXIT_SYSTEM = 3,
    EXIT_INTERRUPTED = 130,
};

typedef enum {
    COMMAND_SCREEN,
    COMMAND_SOLVE,
    COMMAND_VERIFY,
    COMMAND_COMPARE,
    COMMAND_SWEEP,
    COMMAND_COALITIONS,
    COMMAND_EQUATIONS,
    COMMAND_EXPERIMENT,
    COMMAND_PRESETS,
    COMMAND_KEYS,
    COMMAND_HELP,
    COMMAND_COUNT
} Command;

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_CSV, FORMAT_SVG, FORMAT_LATEX } Format;

typedef enum { TABLE_PATHS, TABLE_SUMMARY, TABLE_RULES, TABLE_FRONTIER, TABLE_KINDS } TableKind;

typedef struct {
    Command command;
    const char *subject; /* the game, preset or experiment; NULL if none was named */
    const char **sets, **points;
    int set_count, point_count;
    const char *vary, *vary_2; /* the second is NULL in a sweep of one number */
    const char *output;
    const char *regime; /* NULL for the first */
    double time;
    Format format;
    TableKind table;   /* that CSV holds */
    const char *panel; /* NULL for the whole figure */
    SvgPage page;

    Style style;
    int threads, digits; /* 0 if not given */
    char digits_set[24]; /* --digits as the last of `sets` */
    bool quiet, full, mouse, no_colour, help, version;
    Pool pool;
} Options;

/* Call pool_finish on the options' pool either way. */
bool options_parse(Options *options, int argc, char **argv, Error *error);
/* COMMAND_SCREEN for a word that is no command; `near` then gets the nearest, or NULL. */
Command command_find(const char *word, const char **near);
/* Its line in the help. */
void command_write_usage(FILE *out, Command command);
/* Those that the command takes; for COMMAND_COUNT, all. */
void options_write_list(FILE *out, Command command);
