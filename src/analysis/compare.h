/* One game under each solution concept. */
#pragma once

#include "solve/solve.h"

typedef struct {
    Solution *solution[CONCEPT_COUNT]; /* NULL for a concept that does not apply */
    int count;
    const Solution *listed[CONCEPT_COUNT]; /* those that do */
    /* NaN unless both feedback and cooperation converged, with a reliable digit. */
    double loss;           /* total welfare under cooperation, less that under feedback */
    double gain[MAX_DIMS]; /* each player's own gain from cooperating */
    /* By region: the tax per unit of emission and area at which a player who weighed only the tax
     * would choose the cooperative steady emission. NaN for a model of formulas. */
    double tax[MAX_DIMS];
} Comparison;

/* NULL if the input is bad or memory runs out. */
Comparison *comparison_create(const Game *game, const Request *request, const Monitor *monitor,
                              Error *error);
void comparison_destroy(Comparison *comparison);

/* Whether cooperation leaves the player worse off, by more than round-off. */
bool comparison_loses(const Comparison *comparison, int player);
