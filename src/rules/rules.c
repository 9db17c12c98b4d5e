#include "rules/rules.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/text.h"

static Rules *allocate(RulesKind kind, const Model *model, double step) {
    Rules *rules = calloc(1, sizeof *rules);
    if (rules)
        *rules = (Rules){.kind = kind, .model = model, .step = step};
    return rules;
}

static Rules *checked(Rules *rules) {
    if (!rules->pool.failed)
        return rules;
    rules_destroy(rules);
    return NULL;
}

Rules *rules_affine(const Model *model, double step, bool with_values) {
    const size_t order = (size_t)model->states + 1;
    Rules *rules = allocate(RULES_AFFINE, model, step);
    if (!rules)
        return NULL;
    rules->gain = pool_doubles(&rules->pool, (size_t)model->controls * order);
    if (with_values)
        rules->quadratic = pool_doubles(&rules->pool, (size_t)model->game->players * order * order);
    return checked(rules);
}

Rules *rules_value(const Model *model, double step, Space *space) {
    Rules *rules = space ? allocate(RULES_VALUE, model, step) : NULL;
    if (!rules) {
        space_destroy(space);
        return NULL;
    }
    rules->space = space;
    rules->coefficients = pool_doubles(&rules->pool, (size_t)model->players * space->coefficients);
    return checked(rules);
}

Rules *rules_schedule(const Model *model, double step, int knots) {
    Rules *rules = allocate(RULES_SCHEDULE, model, step);
    if (!rules)
        return NULL;
    rules->knots = knots;
    rules->time = pool_doubles(&rules->pool, (size_t)knots);
    rules->control = pool_doubles(&rules->pool, (size_t)knots * (size_t)model->controls);
    return checked(rules);
}

void rules_destroy(Rules *rules) {
    if (!rules)
        return;
    space_destroy(rules->space);
    pool_finish(&rules->pool);
    free(rules);
}

bool rules_have_values(const Rules *rules) {
    return rules->quadratic ||
           (rules->kind == RULES_VALUE && rules->model->players == rules->model->game->players);
}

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
