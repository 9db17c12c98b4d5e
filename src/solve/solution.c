#include "solve/solution.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "base/text.h"
#include "simulate/ensemble.h"

Solution *solution_retain(Solution *solution) {
    if (solution)
        atomic_fetch_add(&solution->references, 1);
    return solution;
}

void solution_release(Solution *solution) {
    if (!solution || atomic_fetch_sub(&solution->references, 1) > 1)
        return;
    rules_destroy(solution->attempt.rules);
    if (solution->deciders != solution->model)
        model_destroy(solution->deciders);
    model_destroy(solution->model);
    pool_finish(&solution->pool);
    free(solution);
}

Path solution_path_with_sample(const Solution *solution, int number, Pool *pool) {
    Path path = solution->path;
    SamplePath sample;
    if (path.ensemble.paths && number > 0 &&
        ensemble_sample(&path, solution->model, solution->attempt.rules, number, &sample, pool))
        path.ensemble.sample = sample;
    return path;
}

void solution_add_error(Solution *solution, SourceKind source, Errors errors) {
    solution->by_source.largest[source] =
        fmax(solution->by_source.largest[source], errors_largest(errors));
    solution->errors = errors_raised(solution->errors, errors);
    solution->error = errors_largest(solution->errors);
    solution->trust = trust_of(solution->error);
}

void solution_warn(Solution *solution, const char *format, ...) {
    if (solution->warnings == MAX_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    text_message(solution->warning[solution->warnings++], MESSAGE_SIZE, format, arguments);
    va_end(arguments);
}

const char *outcome_name(Outcome outcome) {
    static const char *const names[] = {"converged",     "cancelled",     "diverged",
                                        "iteration-cap", "unstable-step", "left-box",
                                        "bound-binds",   "no-maximum",    "no-memory"};
    return names[outcome];
}
