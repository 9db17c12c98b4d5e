/* `value-iteration` and `spline`: Steps 0 to 4 of the paper, on either kind of grid. */
#pragma once

#include "solve/plan.h"
#include "solve/rules.h"

/* Sets plan->blocks to the number used. */
void value_iteration_solve(const Model *model, Plan *plan, const Monitor *monitor,
                           Attempt *attempt);
