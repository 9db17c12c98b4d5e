/* The Pareto frontier of two players: what a planner can give each, as its weights vary. */
#pragma once

#include "analysis/compare.h"

enum { FRONTIER_SIDE = 14, FRONTIER_POINTS = 2 * FRONTIER_SIDE + 1 };

typedef struct {
    int count;                      /* 0 where there is none */
    double weight[FRONTIER_POINTS]; /* the first player's, rising */
    double welfare[2][FRONTIER_POINTS];
    double bargain[2]; /* the Nash bargaining solution; NaN if it was not found */
    Rating worst;
} Frontier;

/* NULL, or why the comparison has no frontier. */
const char *frontier_obstacle(const Comparison *comparison);
/* As far as to pass each concept's point. False when out of memory. */
bool frontier_trace(const Comparison *comparison, const Monitor *monitor, Frontier *frontier,
                    Error *error);
