/* What a solve on a grid costs, counted and never timed, so that results repeat. The unit is about
 * a second of one core. */
#pragma once

#include "method/plan.h"
#include "simulate/flow.h"

/* Of so many evaluations of the collocation equations, and so many products by their Jacobian. The
 * model's formulas come on top. */
double work_of_newton(const Model *model, const Plan *plan, long evaluations, long products);
/* A Method's `work`, for collocation and for sweeps. */
double work_of_series(const Model *model, const Plan *plan);
double work_of_sweeps(const Model *model, const Plan *plan);
/* How many sweeps that is: good to a small factor, as kinks change the rate. */
double sweeps_needed(const Model *model, const Plan *plan);
/* Of all that a flow has evaluated under the plan's rules. */
double work_of_paths(const Plan *plan, const Flow *flow);
