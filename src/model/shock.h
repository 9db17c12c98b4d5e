/* What is drawn afresh in each period of a discrete game, and how to average over it. */
#pragma once

#include "base/pool.h"

enum { MAX_CORNERS = 2 };

typedef struct {
    enum { SHOCK_NORMAL, SHOCK_LOGNORMAL, SHOCK_UNIFORM, SHOCK_DISCRETE } kind;
    double location, spread; /* mu and sigma, or the middle and half the width */
    int count;               /* of a discrete one's values */
    const double *value, *probability;
    /* Where a formula has a corner in it, ascending, as quantiles of a standard normal. */
    int corners;
    double corner[MAX_CORNERS];
} Shock;

double shock_mean(const Shock *shock);
/* The value at the same quantile as a standard normal `z`. */
double shock_at(const Shock *shock, double z);

enum { MAX_QUADRATURE = 15, MAX_GAUSS_POINTS = 32 };

/* Joint values of independent shocks, value[outcome * shocks + s], with weights that sum to 1. */
typedef struct {
    int count;
    double *value, *weight;
} Outcomes;

/* Two outcomes a shock, which have its mean and variance: exact for quadratics in the shocks. */
void outcomes_match_variances(Outcomes *outcomes, const Shock *shock, int shocks, Pool *pool);

/* Gauss rules of so many points a shock, and as many again after each corner. Beyond four shocks,
 * each varies alone, which is exact for cubics in normal ones, and with over 3 points for the
 * fourth power of each. No shocks make one outcome. */
void outcomes_gauss(Outcomes *outcomes, const Shock *shock, int shocks, int points, Pool *pool);
/* How many outcomes that makes. */
double outcomes_count(const Shock *shock, int shocks, int points);
/* The same rules with up to `order` points, fewer the more shocks there are. */
void outcomes_make(Outcomes *outcomes, const Shock *shock, int shocks, int order, Pool *pool);

static inline bool shock_has_density(const Shock *shock) {
    return shock->kind != SHOCK_DISCRETE && shock->spread > 0;
}
