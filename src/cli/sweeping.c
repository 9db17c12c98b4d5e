/* The sweep command. */
#include "base/text.h"
#include "cli/question.h"
#include "report/csv.h"

static bool collect_json(void *context, const Sweep *sweep, int index, const Solution *solution,
                         const char *message) {
    return json_array_append_new(context, json_sweep_point(sweep, index, solution, message)) == 0;
}

static int pass_on_sweep(Session *session, const Sweep *sweep) {
    char text[SUMMARY_SIZE];
    for (int i = 0; i < sweep->warnings; i++)
        session_warn(session, sweep->warning[i]);
    describe_sweep(sweep, text, sizeof text);
    if (sweep->failed)
        session_unsolved(session, text);
    else if (sweep->worst.trust < TRUST_GOOD)
        session_warn(session, text);
    if (!sweep->short_of_demand)
        return sweep->failed ? EXIT_UNSOLVED : EXIT_SOLVED;
    text_format(text, sizeof text, "%d of %d values did not reach the digits asked for: the worst",
                sweep->short_of_demand, sweep->done);
    append_shortfall(text, sizeof text, sweep->worst.error, sweep->advice);
    return session_unsolved(session, text);
}

static int report_sweep(Session *session, const Sweep *sweep, json_t *points) {
    Figure figure = {0};
    switch (session->options->format) {
    case FORMAT_LATEX: /* refused with the options */
    case FORMAT_TEXT:
        text_sweep(&session->page, sweep);
        break;
    case FORMAT_JSON:
        session_put_json(session, json_incref(points));
        break;
    case FORMAT_CSV:
        csv_sweep(session->page.out, sweep);
        break;
    case FORMAT_SVG:
        figure_add_sweep(&figure, sweep, QUANTITY_STATE, (Emphasis){0});
        figure_add_sweep(&figure, sweep, QUANTITY_WELFARE, (Emphasis){0});
        session_put_svg(session, &figure);
        break;
    }
    return pass_on_sweep(session, sweep);
}

int command_sweep(Session *session) {
    const Options *options = session->options;
    Question question;
    SweepRange range;
    Sweep *sweep = NULL;
    json_t *points = json_array();
    if (load_question(session, &question)) {
        if (sweep_range_parse(question.game, options->vary, &range, &session->error))
            sweep = sweep_run(question.game, &range, &question.request, &session->monitor,
                              options->format == FORMAT_JSON ? collect_json : NULL, points,
                              &session->error);
        else
            error_locate(&session->error, "--vary %.60s", options->vary);
    }
    const int status =
        sweep ? report_sweep(session, sweep, points) : exit_status_of(&session->error);
    json_decref(points);
    sweep_destroy(sweep);
    pool_finish(&question.pool);
    return status;
}
