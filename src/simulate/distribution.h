/* Where chance leaves the state: in the long run, or at the end of a game that has one. */
#pragma once

#include <stdbool.h>

#include "base/limits.h"

typedef struct {
    bool known; /* false without chance, and where the state never settles into a distribution */
    double mean[MAX_DIMS], sd[MAX_DIMS];                 /* by state */
    double control_mean[MAX_DIMS], control_sd[MAX_DIMS]; /* by control */
    double share[MAX_REGIMES];                           /* the probability of each regime */
    /* The standard errors of the means where they were sampled; else 0. */
    double mean_error[MAX_DIMS], control_mean_error[MAX_DIMS];
} LongRun;
