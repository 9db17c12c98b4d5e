/* What is drawn afresh in each period of a discrete game, and how to average over it. */
#pragma once

#include "base/pool.h"

typedef struct {
    enum { SHOCK_NORMAL, SHOCK_LOGNORMAL, SHOCK_UNIFORM, SHOCK_DISCRETE } kind;
    double location, spread; /* mu and sigma, or the middle and half the width */
    int count;               /* of a discrete one's values */
    const double *value, *probability;
} Shock;

double shock_mean(const Shock *shock);
/* The value at the same quantile as a standard normal `z`. */
double shock_at(const Shock *shock, double z);

enum { MAX_QUADRATURE = 15 };

/* Joint values of independent shocks, value[outcome * shocks + s], with weights that sum to 1. */
typedef struct {
    int count;
    double *value, *weight;
} Outcomes;

/* Two outcomes a shock, which have its mean and variance: exact for quadratics in the shocks. */
void outcomes_match_variances(Outcomes *outcomes, const Shock *shock, int shocks, Pool *pool);

/* Gauss rules of up to `order` points a shock, fewer the more shocks there are. Beyond four shocks,
 * each varies alone, which is exact for cubics in normal ones. No shocks make one outcome. */
void outcomes_make(Outcomes *outcomes, const Shock *shock, int shocks, int order, Pool *pool);
