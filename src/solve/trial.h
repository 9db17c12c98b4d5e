/* Trials of one grid after another, for search.c. */
#pragma once

#include "solve/search.h"

enum { MAX_RUNGS = 6 };
/* Up to so many, a uniform grid can be fine enough to follow a kink. */
enum { FEW_STATES = 3 };

typedef struct {
    const GridProblem *problem;
    int rungs; /* to try where no nearby solution serves as a start */
    Rung rung[MAX_RUNGS];
    bool unguided;             /* there is no first guess to fall back on */
    bool keeps_damping;        /* a damped solution may serve as a start */
    long iterations, products; /* over every trial */
    double work, allowance;    /* see work.h; an allowance of 0 sets no limit */
} Search;

/* Adds rungs that start from zero, with ever stronger damping from `least`. */
void search_add_damped_rungs(Search *search, double least);

/* `near` is optional. */
void trial_run(Search *search, const Attempt *near, Trial *trial);
/* Tries another plan, starting from `best`, and keeps it if it is clearly better or if `insist`.
 * Returns whether it converged and was kept. */
bool trial_challenge(Search *search, Trial *best, const Plan *plan, bool insist);

/* Failures that another grid or start might cure. */
static inline bool worth_retrying(const Attempt *attempt) {
    return attempt->outcome == OUTCOME_DIVERGED || attempt->outcome == OUTCOME_NO_MAXIMUM;
}
