/* Solving on a grid, with the choices that `auto` leaves open: the box, the start, the degree. */
#pragma once

#include "method/exact/guide.h"
#include "method/method.h"
#include "rules/residual.h"

typedef struct {
    const Model *model;  /* the deciders' */
    const double *reach; /* the largest value of each state that is asked about */
    const Attempt *warm; /* optional: a converged solve of a similar game */
    const Monitor *monitor;
    const double *least; /* optional: the least positive value of each state that is asked about */
} GridProblem;

/* One grid and how it went. */
typedef struct {
    Plan plan;
    Attempt attempt;
    Residuals off_grid; /* `worst` is infinite unless it converged */
    bool leaks;         /* so the equations may not fix the answer: see faces.h */
    ActiveRest active;
} Trial;

/* Starts from the plan in `best`, and leaves its result there. */
void search_grids(const GridProblem *problem, Trial *best);
