/* The sweep command. */
#include "base/text.h"
#include "cli/question.h"
#include "report/sweep_output.h"

/* Points arrive in any order, and each has a place kept for it. */
static bool collect_json(void *context, const Sweep *sweep, int index, const Solution *solution,
                         const char *message) {
    while (json_array_size(context) <= (size_t)index)
        if (json_array_append_new(context, json_null()) != 0)
            return false;
    return json_array_set_new(context, (size_t)index,
                              json_sweep_point(sweep, index, solution, message)) == 0;
}

static int pass_on_sweep(Session *session, const Sweep *sweep) {
    char text[SUMMARY_SIZE];
    for (int i = 0; i < sweep->warnings; i++)
        session_warn(session, sweep->warning[i]);
    describe_swept(sweep, -1, text, sizeof text);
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

/* A figure has room for two charts, so the controls take the states' place when asked for. */
static Quantity first_quantity(const char *panel) {
    return panel && (text_same_word(panel, "control") || text_same_word(panel, "emission"))
               ? QUANTITY_CONTROL
               : QUANTITY_STATE;
}

static int report_sweep(Session *session, const Sweep *sweep, json_t *points) {
    Figure figure = {0};
    if (sweep->done < sweep->count) /* interrupted */
        return EXIT_UNSOLVED;
    switch (session->options->format) {
    case FORMAT_LATEX: /* refused with the options */
    case FORMAT_TEXT:
        text_swept(&session->page, sweep);
        break;
    case FORMAT_JSON:
        session_put_json(session, json_incref(points));
        break;
    case FORMAT_CSV:
        session->page.failed |= !csv_swept(session->page.out, sweep);
        break;
    case FORMAT_SVG:
        figure_add_swept(&figure, sweep, (SweepLook){first_quantity(session->options->panel)});
        figure_add_swept(&figure, sweep, (SweepLook){QUANTITY_WELFARE});
        session_put_svg(session, &figure);
        break;
    }
    return pass_on_sweep(session, sweep);
}

static bool parse_ranges(const Options *options, const Game *game, SweepRange range[2],
                         Error *error) {
    const char *given[] = {options->vary, options->vary_2};
    for (int i = 0; i < 2 && given[i]; i++) {
        if (!sweep_range_parse(game, given[i], &range[i], error) ||
            (i && !sweep_ranges_check(&range[0], &range[1], error))) {
            error_locate(error, "--vary %.60s", given[i]);
            return false;
        }
    }
    return true;
}

int command_sweep(Session *session) {
    const Options *options = session->options;
    Question question;
    SweepRange range[2] = {0};
    Sweep *sweep = NULL;
    json_t *points = json_array();
    if (load_question(session, &question) &&
        parse_ranges(options, question.game, range, &session->error))
        sweep = sweep_run_pair(
            question.game, &range[0], &range[1], &question.request, &session->monitor,
            options->format == FORMAT_JSON ? collect_json : NULL, points, &session->error);
    const int status =
        sweep ? report_sweep(session, sweep, points) : exit_status_of(&session->error);
    json_decref(points);
    sweep_destroy(sweep);
    pool_finish(&question.pool);
    return status;
}
