/* The experiment command. */
#include "base/text.h"
#include "cli/session.h"
#include "experiment/present.h"

int command_experiment(Session *session) {
    const Options *options = session->options;
    int kind = 0;
    while (kind < EXPERIMENT_COUNT && !text_same_word(options->subject, EXPERIMENT_NAMES[kind]))
        kind++;
    if (kind == EXPERIMENT_COUNT) {
        error_set(&session->error, ERROR_INPUT,
                  "there is no experiment '%.40s'; give error, nodes or blocks", options->subject);
        return EXIT_BAD_INPUT;
    }
    Experiment experiment;
    if (!experiment_run(&experiment, kind, options->full, &session->monitor, &session->error))
        return exit_status_of(&session->error);
    if (monitor_cancelled(&session->monitor))
        return EXIT_INTERRUPTED;
    Figure figure = {0};
    switch (options->format) {
    case FORMAT_LATEX: /* refused with the options */
    case FORMAT_TEXT:
        experiment_text(&session->page, &experiment);
        break;
    case FORMAT_JSON:
        session_put_json(session, experiment_json(&experiment));
        break;
    case FORMAT_CSV:
        experiment_csv(session->page.out, &experiment);
        break;
    case FORMAT_SVG:
        experiment_figure(&figure, &experiment);
        session_put_svg(session, &figure);
        break;
    }
    return EXIT_SOLVED;
}
