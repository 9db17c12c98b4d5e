/* Steps 0 to 4 of the paper, on either kind of grid. */
#pragma once

#include "method/method.h"

/* Sets plan->blocks to the number used. */
void value_iteration_solve(const Problem *problem, Plan *plan, Attempt *attempt);
