/* The one loop by which any method reaches its accuracy: solve, measure each source of error, and
 * tighten the largest, until the goal is met or the work is spent. */
#pragma once

#include "method/answer.h"

typedef struct {
    Inquiry inquiry;
    Effort effort;
    bool quick;     /* only the first usable answer is wanted */
    double seconds; /* of the solves that led to an answer */
    Answer *latest; /* owns it, and every earlier one */
} Budget;

/* The plan's first answer, with no source measured; NULL when out of memory. */
Answer *budget_begin(Budget *budget, const Plan *plan);
/* The same plan again, after the model's scales have changed. */
Answer *budget_repeat(Budget *budget, const Answer *answer);
/* Returns the best answer that it comes to, with every source measured. */
Answer *budget_spend(Budget *budget, Answer *answer, bool may_tighten);
/* The digits that a demand for them could be expected to reach, by tightening that source. */
int budget_reach(const Budget *budget, const Answer *answer, const ErrorSource *source);
void budget_finish(Budget *budget);
