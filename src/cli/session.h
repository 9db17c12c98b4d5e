/* What every command shares: its output, progress, warnings and interruption. */
#pragma once

#include "cli/options.h"
#include "report/json.h"
#include "report/text.h"

typedef struct {
    const Options *options;
    Page page; /* the result is gathered here, and written only once it is whole */
    Monitor monitor;
    Error error;
    double last_report;
    bool progress_shown;
    bool refused;     /* the output that was asked for cannot be given, and `error` says why */
    bool reader_left; /* as `head` does on purpose, so it needs no message */
} Session;

/* A command returns an exit status; for 2 and 3 it has set the session's error. */
typedef int CommandFunction(Session *session);

CommandFunction command_solve, command_compare, command_sweep, command_coalitions,
    command_experiment, command_presets, command_keys, command_help;

int session_run(const Options *options, CommandFunction *command);
int exit_status_of(const Error *error);

void session_warn(Session *session, const char *text);
/* Says why there is no trustworthy solution, and returns that exit status. */
int session_unsolved(Session *session, const char *text);
void session_put_json(Session *session, json_t *value);
/* Writes the figure as SVG, or the chart of it that --panel names, and finishes it. */
void session_put_svg(Session *session, Figure *figure);
/* The same, for a figure that --panel has already had its say in. */
void session_put_panel(Session *session, Figure *figure);
