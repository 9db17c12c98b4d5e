/* What answers on successive lattices, coarsest first, say about their limit. */
#pragma once

#include "solve/answer.h"

enum { RUNGS = 3 };

/* Of the best estimate that so many give. */
Errors rungs_errors(const Answer rungs[RUNGS], const Inquiry *inquiry);
/* Makes the last answer that estimate, with its errors. */
void rungs_conclude(Answer *rungs, int count, const Inquiry *inquiry);
