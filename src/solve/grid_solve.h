/* Solving on a grid, with the choices that `auto` leaves open: the box, the start, the degree. */
#pragma once

#include "method/plan.h"
#include "rules/residual.h"

typedef struct {
    const Model *model;
    const double *reach; /* the largest value of each state that is asked about */
    const Attempt *warm; /* optional: a converged solve of a similar game */
    const Monitor *monitor;
} GridProblem;

/* Completes the plan. If the attempt converges, `off_grid` is measured. */
void grid_solve(const GridProblem *problem, Plan *plan, Attempt *attempt, Residuals *off_grid);
