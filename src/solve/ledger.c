#include "solve/ledger.h"

#include "method/figures.h"

/* Unless errors fall by this ratio from one answer to the next, two can agree by chance; but hardly
 * to within the second figure. */
static const double FAST_RATIO = 0.3, NO_ACCIDENT = 1e-7;
/* In place of USUAL_TAIL, where two changes show no fall at all. */
static const double LONGEST_TAIL = 10;

/* An error that is `ratio` times another is this many times their difference. */
static double share_of_difference(double ratio) {
    return fmin(ratio / fabs(1 - ratio), USUAL_TAIL);
}

static bool estimate_by_rate(Answer *answer, const ErrorSource *source, Entry *entry) {
    Answer *const second[] = {entry->tighter, entry->looser[0], entry->looser[1]};
    int count = 0;
    for (int i = 0; i < COUNT_OF(second); i++) {
        if (!second[i])
            continue;
        double ratio = source->ratio(&answer->trial, &second[i]->trial);
        const Errors distance = figures_distance(answer, second[i]);
        if (i == 1 && second[2]) /* three answers show the rate for themselves */
            ratio = fmax(ratio, fmin(errors_largest(distance) /
                                         errors_largest(figures_distance(second[1], second[2])),
                                     1));
        /* Across a kink, one that fits the equations worse along the path answers for more. */
        const double fit =
            answer->kinked ? fmin(1, answer->residual.control / second[i]->residual.control) : 1;
        entry->errors = errors_raised(
            entry->errors, errors_scaled(distance, sqrt(fit) * share_of_difference(ratio)));
        if (++count == 2 || fmin(ratio, 1 / ratio) < FAST_RATIO ||
            errors_largest(entry->errors) < NO_ACCIDENT)
            return true;
    }
    return false;
}

static bool estimate_by_differences(Answer *answer, Entry *entry) {
    const Errors behind =
        entry->looser[0] ? figures_distance(answer, entry->looser[0]) : errors_all(INFINITY);
    if (!entry->tighter) {
        entry->errors = entry->looser[0] ? errors_raised(entry->errors, behind) : entry->errors;
        return entry->looser[0];
    }
    const Errors ahead = figures_distance(answer, entry->tighter);
    const double ratio = fmin(errors_largest(ahead) / errors_largest(behind), 1);
    entry->errors = errors_raised(
        entry->errors, errors_scaled(ahead, clamp(1 / (1 - ratio), USUAL_TAIL, LONGEST_TAIL)));
    return true;
}

bool ledger_estimate(Answer *answer, const ErrorSource *source) {
    Entry *entry = &answer->ledger[source->kind];
    entry->errors = errors_all(entry->direct);
    const bool enough = source->estimate ? source->estimate(answer, entry)
                        : source->ratio  ? estimate_by_rate(answer, source, entry)
                                         : estimate_by_differences(answer, entry);
    if (source->kind == SOURCE_GRID)
        entry->errors =
            errors_raised(errors_raised(entry->errors, answer->residual), errors_all(FINEST_CLAIM));
    if (source->review)
        source->review(answer, &entry->errors);
    entry->errors.steady_state = answer_has_rest(answer) ? entry->errors.steady_state : 0;
    return enough;
}

bool ledger_is_indeterminate(const Answer *answer) {
    const double box = errors_largest(answer->ledger[SOURCE_BOX].errors);
    const double grid = errors_largest(answer->ledger[SOURCE_GRID].errors);
    /* A lattice's faces pick one solution, and its second answer differs by its own error too. */
    const double disagreement = !answer->trial.plan.method->follows_kinks ? fmax(box, grid)
                                : box > 2 * grid                          ? box
                                                                          : 0;
    return answer->trial.leaks && error_digits(disagreement) < GOOD_DIGITS;
}

static Errors errors_of(const Entry *entry) {
    return entry->standing == STANDING_UNKNOWN      ? errors_all(1)
           : entry->standing == STANDING_UNMEASURED ? errors_all(0)
                                                    : entry->errors;
}

Errors ledger_errors(const Answer *answer) {
    Errors errors = {answer_has_rest(answer) ? 0 : NAN};
    for (int kind = 0; kind < SOURCE_COUNT; kind++)
        errors = errors_raised(errors, errors_of(&answer->ledger[kind]));
    return (Errors){errors.steady_state > 1 ? 1 : errors.steady_state, fmin(errors.control, 1),
                    fmin(errors.welfare, 1)};
}

ErrorsBySource ledger_by_source(const Answer *answer) {
    const Plan *plan = &answer->trial.plan;
    ErrorsBySource errors;
    for (int kind = 0; kind < SOURCE_COUNT; kind++) {
        const Entry *entry = &answer->ledger[kind];
        errors.largest[kind] = entry->standing == STANDING_UNMEASURED ? NAN
                               : entry->standing == STANDING_UNKNOWN
                                   ? INFINITY
                                   : fmin(errors_largest(entry->errors), 1);
    }
    for (const ErrorSource *const *source = plan->method->sources; *source; source++)
        if ((*source)->part_of_grid && (*source)->applies(answer->flow.at.model, plan))
            errors.largest[(*source)->kind] =
                fmax(errors.largest[(*source)->kind], errors.largest[SOURCE_GRID]);
    return errors;
}

const ErrorSource *ledger_limit(const Answer *answer) {
    const ErrorSource *limit = NULL;
    double largest = -1;
    for (const ErrorSource *const *source = answer->trial.plan.method->sources; *source; source++) {
        const Entry *entry = &answer->ledger[(*source)->kind];
        if (entry->standing != STANDING_UNMEASURED && errors_largest(errors_of(entry)) > largest) {
            largest = errors_largest(errors_of(entry));
            limit = *source;
        }
    }
    return limit;
}
