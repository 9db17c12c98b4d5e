/* How one run of a method went. */
#pragma once

#include "rules/monitor.h"
#include "rules/rules.h"

/* `rules` may be NULL unless it converged. */
typedef struct {
    Outcome outcome;
    char message[MESSAGE_SIZE]; /* the cause and the remedy, unless it converged */
    Rules *rules;
    long iterations, products;
    double work; /* of this run, as in method/work.h */
    double residual[MAX_DIMS];
    double damping;                 /* nu, where high modes had to be damped */
    double error, quadrature_error; /* relative, where a method without a grid found them itself */
    bool continuation;              /* pseudo-transient continuation was used */

} Attempt;

void attempt_end(Attempt *attempt, Outcome outcome, const char *format, ...) PRINTF_LIKE(3, 4);
/* These two return whether the attempt has ended. */
bool attempt_cancelled(Attempt *attempt, const Monitor *monitor);
bool attempt_starved(Attempt *attempt, bool out_of_memory);
/* At the point in lane 0. */
void attempt_without_maximum(Attempt *attempt, const Model *model, const Lanes *x);
void attempt_capped(Attempt *attempt, int players);

typedef struct {
    char text[NAME_SIZE + 32];
} PayoffName;

/* "the payoff of A", or the sum that a planner or a coalition maximises. */
PayoffName payoff_name(const Model *model, int player);

typedef struct {
    char text[MESSAGE_SIZE];
} Advice;

/* What might give a maximum to `player`, or for -1 to anyone: concavity if the payoff is seen to
 * lack it at the state x, the bounds that are missing, and `last` unless it is NULL. */
Advice advice_for_maximum(const Model *model, int player, const double *x, const char *last);
