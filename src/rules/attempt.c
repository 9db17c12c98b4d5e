#include "rules/attempt.h"

#include <stdarg.h>

#include "base/number.h"
#include "base/text.h"

void attempt_end(Attempt *attempt, Outcome outcome, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_message(attempt->message, sizeof attempt->message, format, arguments);
    va_end(arguments);
    attempt->outcome = outcome;
}

bool attempt_cancelled(Attempt *attempt, const Monitor *monitor) {
    if (!monitor_cancelled(monitor))
        return false;
    attempt_end(attempt, OUTCOME_CANCELLED, "the solve was cancelled");
    return true;
}

bool attempt_starved(Attempt *attempt, bool out_of_memory) {
    if (out_of_memory)
        attempt->outcome = OUTCOME_NO_MEMORY;
    return out_of_memory;
}

void attempt_capped(Attempt *attempt, int players) {
    double worst = 0;
    for (int i = 0; i < players; i++)
        worst = worse(worst, attempt->residual[i]);
    attempt_end(attempt, OUTCOME_ITERATION_CAP,
                "not converged: reached the cap of %ld iterations with a residual of %s; raise "
                "solver.max_iterations",
                attempt->iterations, number_fit(worst, 6).text);
}

void attempt_without_maximum(Attempt *attempt, const Model *model, const Lanes *x) {
    char point[256];
    model_describe_point(model, 0, x, NULL, point, sizeof point);
    attempt_end(attempt, OUTCOME_NO_MAXIMUM,
                "a payoff has no maximum at %s; make each payoff concave in its player's own "
                "controls, or give the controls a min and a max%s",
                point,
                model_has_end(model)
                    ? "; a stock that is worth nothing at the end may need a terminal payoff"
                    : "");
}
