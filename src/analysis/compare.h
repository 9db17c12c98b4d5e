/* One game under each solution concept. */
#pragma once

#include "analysis/rating.h"
#include "solve/solve.h"

typedef struct {
    Solution
        *solution[CONCEPT_COUNT]; /* NULL for a concept that does not apply, be it cooperation */
    int count;
    const Solution *listed[CONCEPT_COUNT]; /* those that do */
    bool required[CONCEPT_COUNT]; /* by place in `listed`: whether its failure fails the whole */
    Rating worst;                 /* among those that converged */
    /* Whether feedback and cooperation both have some trust. If not, the rest is NaN. */
    bool conclusive;
    /* Each of these is NaN, too, where its margin leaves its sign in doubt. */
    double loss;           /* total welfare under cooperation, less that under feedback */
    double gain[MAX_DIMS]; /* each player's own gain from cooperating */
    double loss_margin;
    double lead, lead_margin; /* what the leader gains over feedback Nash; NaN without one */
    /* By region: the tax per unit of emission and area at which a player who weighed only the tax
     * would choose the cooperative steady emission. NaN for a model of formulas, and with an end or
     * chance, where no one tax would do. */
    double tax[MAX_DIMS], tax_margin;
} Comparison;

/* NULL if the input is bad or memory runs out. */
Comparison *comparison_create(const Game *game, const Request *request, const Monitor *monitor,
                              Error *error);
void comparison_destroy(Comparison *comparison);
/* Draws the conclusions from the solutions, as comparison_create does. */
void comparison_conclude(Comparison *comparison);

/* Whether cooperation leaves the player worse off, by more than round-off and the errors. */
bool comparison_loses(const Comparison *comparison, int player);
