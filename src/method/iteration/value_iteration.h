/* `value-iteration` and `spline`: Steps 0 to 4 of the paper, on either kind of grid. */
#pragma once

#include "method/plan.h"
#include "rules/attempt.h"

/* Sets plan->blocks to the number used. */
void value_iteration_solve(const Model *model, Plan *plan, const Monitor *monitor,
                           Attempt *attempt);
