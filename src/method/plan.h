/* The solver settings with every `auto` resolved, and what they will cost. */
#pragma once

#include "approx/space.h"
#include "game/game.h"

typedef struct {
    Method method; /* never METHOD_AUTO */
    double step, tolerance;
    StopRule stop;
    long max_iterations; /* 0: the method's own limit */

    /* For the methods that work on a grid. */
    int degree[MAX_DIMS], control_degree[MAX_DIMS], level, blocks;
    double nodes, bytes;
    Box box;
    double control_min[MAX_DIMS], control_max[MAX_DIMS]; /* searched by value iteration */
} Plan;

static inline bool method_iterates_values(Method method) {
    return method == METHOD_VALUE_ITERATION || method == METHOD_SPLINE;
}

/* The first method to try; its box is left to the solve. False if the settings contradict each
 * other or the grid cannot fit in memory. */
bool plan_make(const Game *game, Plan *plan, Error *error);
/* The same, where `exact` turned out not to hold. */
bool plan_make_grid(const Game *game, Plan *plan, Error *error);
/* Raises the degrees that were left to `auto`; false when they are as high as is worthwhile. */
bool plan_refine(const Game *game, Plan *plan);
/* Lowers the degrees or the level that were left to `auto`; false at the lowest. */
bool plan_coarsen(const Game *game, Plan *plan);

/* Keeps the degrees that were left to `auto` no higher than these. */
void plan_limit_degrees(const Game *game, Plan *plan, const int *highest);

Space *plan_space(const Plan *plan);
/* Krylov vectors that Newton's method keeps, for vectors of so many entries. */
int plan_restart(double unknowns);
