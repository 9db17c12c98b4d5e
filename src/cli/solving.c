/* The commands that take a game: solve, verify, compare, coalitions and equations. */
#include "base/text.h"
#include "cli/exporting.h"
#include "coalition/data.h"
#include "coalition/present.h"
#include "equations/equations.h"

#include "report/frontier.h"

/* `prefix` says whose it is, or is empty. */
static void pass_on_warning(Session *session, const char *prefix, const char *warning) {
    char text[MESSAGE_SIZE + 32];
    text_format(text, sizeof text, "%s%s%s", prefix, *prefix ? ": " : "", warning);
    session_warn(session, text);
}

/* Says why a solution is not what was asked for, and returns the exit status. */
static int pass_on_verdict(Session *session, const Solution *solution, const char *prefix) {
    char text[SUMMARY_SIZE];
    if (solution_meets_demand(solution))
        return EXIT_SOLVED;
    text_format(text, sizeof text, "%s%s", prefix, *prefix ? ": " : "");
    if (solution_converged(solution)) {
        const double digits = solution->plan.asked.digits;
        text_append(text, sizeof text, "did not reach %.0f digit%s: the best result", digits,
                    digits == 1 ? "" : "s");
        append_shortfall(text, sizeof text, solution->error, solution->advice);
    } else {
        text_append(text, sizeof text, "%s", solution->attempt.message);
    }
    return session_unsolved(session, text);
}

static void put_solution(Session *session, const Solution *solution,
                         const Verification *verification) {
    const Format format = session->options->format;
    if (session->options->command == COMMAND_EQUATIONS) {
        Sheet sheet = {.out = session->page.out,
                       .width = session->page.width,
                       .latex = format == FORMAT_LATEX};
        equations_write(&sheet, &solution->game, (Solving){.solution = solution});
        session->page.failed |= sheet.failed;
    } else if (format == FORMAT_TEXT) {
        text_solution(&session->page, solution, verification);
    } else if (format == FORMAT_JSON) {
        session_put_json(session, json_solution(solution, verification));
    } else if (solution_converged(solution)) {
        export_solution(session, solution, verification);
    }
}

static int report_solution(Session *session, const Solution *solution) {
    Verification verification;
    const bool verifies =
        session->options->command == COMMAND_VERIFY && solution_converged(solution);
    if (verifies && !verify_solution(solution, &session->monitor, &verification, &session->error))
        return EXIT_SYSTEM;
    put_solution(session, solution, verifies ? &verification : NULL);
    for (int i = 0; i < solution->warnings; i++)
        session_warn(session, solution->warning[i]);
    const int status = pass_on_verdict(session, solution, "");
    if (!verifies || verification.passed)
        return status;
    char text[MESSAGE_SIZE + 32];
    text_format(text, sizeof text, "verify %s", verification.verdict);
    return session_unsolved(session, text);
}

int command_solve(Session *session) {
    Question question;
    Solution *solution =
        load_question(session, &question) && export_prepare(session, &question)
            ? solve_game(question.game, &question.request, &session->monitor, &session->error)
            : NULL;
    const int status =
        solution ? report_solution(session, solution) : exit_status_of(&session->error);
    solution_release(solution);
    pool_finish(&question.pool);
    return status;
}

/* What every concept warns of is about the game, and is said once. */
static void pass_on_warnings(Session *session, const Comparison *comparison) {
    for (int n = 0; n < comparison->count; n++) {
        const Solution *solution = comparison->listed[n];
        for (int i = 0; i < solution->warnings; i++) {
            bool shared = true;
            for (int other = 0; other < comparison->count; other++)
                shared &= solution_gives_warning(comparison->listed[other], solution->warning[i]);
            if (!shared || n == 0)
                pass_on_warning(session, shared ? "" : solution_concept(solution)->name,
                                solution->warning[i]);
        }
    }
}

static bool put_frontier(Session *session, const Comparison *comparison) {
    Frontier frontier;
    if (!frontier_trace(comparison, &session->monitor, &frontier, &session->error))
        return false;
    text_frontier(&session->page, comparison, &frontier);
    return true;
}

static int report_comparison(Session *session, const Comparison *comparison) {
    switch (session->options->format) {
    case FORMAT_LATEX: /* refused with the options */
    case FORMAT_TEXT:
        text_comparison(&session->page, comparison);
        if (!put_frontier(session, comparison))
            return exit_status_of(&session->error);
        break;
    case FORMAT_JSON:
        session_put_json(session, json_comparison(comparison));
        break;
    case FORMAT_CSV:
    case FORMAT_SVG:
        export_comparison(session, comparison);
        break;
    }
    pass_on_warnings(session, comparison);
    int status = EXIT_SOLVED;
    for (int n = 0; n < comparison->count; n++)
        if (comparison->required[n])
            status =
                max_int(status, pass_on_verdict(session, comparison->listed[n],
                                                solution_concept(comparison->listed[n])->name));
    return status;
}

int command_compare(Session *session) {
    Question question;
    Comparison *comparison = load_question(session, &question) && export_prepare(session, &question)
                                 ? comparison_create(question.game, &question.request,
                                                     &session->monitor, &session->error)
                                 : NULL;
    const int status =
        comparison ? report_comparison(session, comparison) : exit_status_of(&session->error);
    comparison_destroy(comparison);
    pool_finish(&question.pool);
    return status;
}

static int pass_on_coalitions(Session *session, const Coalitions *all) {
    char text[SUMMARY_SIZE];
    for (int i = 0; i < all->warnings; i++)
        session_warn(session, all->warning[i]);
    describe_doubts(all, text);
    if (all->failed)
        return session_unsolved(session, text);
    if (all->worst.trust < TRUST_GOOD)
        session_warn(session, text);
    if (!all->short_of_demand)
        return EXIT_SOLVED;
    text_format(text, sizeof text, "%d of %d solves did not reach the digits asked for: the worst",
                all->short_of_demand, all->solves);
    append_shortfall(text, sizeof text, all->worst.error, all->advice);
    return session_unsolved(session, text);
}

static int report_coalitions(Session *session, const Coalitions *all) {
    Figure figure = {0};
    switch (session->options->format) {
    case FORMAT_LATEX: /* refused with the options */
    case FORMAT_TEXT:
        text_coalitions(&session->page, all);
        break;
    case FORMAT_JSON:
        session_put_json(session, json_coalitions(all));
        break;
    case FORMAT_CSV:
        csv_coalitions(session->page.out, all);
        break;
    case FORMAT_SVG:
        figure_coalitions(&figure, all);
        session_put_svg(session, &figure);
        break;
    }
    return pass_on_coalitions(session, all);
}

int command_coalitions(Session *session) {
    Question question;
    Coalitions *all = load_question(session, &question)
                          ? coalitions_create(question.game, &session->monitor, &session->error)
                          : NULL;
    const int status = !all                                   ? exit_status_of(&session->error)
                       : monitor_cancelled(&session->monitor) ? EXIT_INTERRUPTED
                                                              : report_coalitions(session, all);
    coalitions_destroy(all);
    pool_finish(&question.pool);
    return status;
}
