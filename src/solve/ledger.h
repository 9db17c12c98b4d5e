/* An answer's error from each source, as second answers show it. */
#pragma once

#include "method/answer.h"
#include "solve/verdict.h"

/* Sets the source's errors from what its entry holds. Returns whether that is enough to go by. */
bool ledger_estimate(Answer *answer, const ErrorSource *source);

/* A box that leaks has many solutions. Unless other boxes and grids agree closely on one, their
 * distance says nothing of how far it is from the answer. */
bool ledger_is_indeterminate(const Answer *answer);

/* The largest from any source; 1 where one is unknown. */
Errors ledger_errors(const Answer *answer);

static inline double ledger_largest(const Answer *answer) {
    return errors_largest(ledger_errors(answer));
}

ErrorsBySource ledger_by_source(const Answer *answer);

/* The source of the largest, among those that were measured; NULL if none was. */
const ErrorSource *ledger_limit(const Answer *answer);
