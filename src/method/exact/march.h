/* Follows the coupled Riccati equations back in time until the values stop changing. */
#pragma once

#include "method/exact/coupled.h"
#include "numeric/decay.h"
#include "rules/attempt.h"

typedef enum {
    MARCH_SETTLED,
    MARCH_EXPLOSIVE, /* settled, on a rule under which the state outgrows the discounting */
    MARCH_NO_STAGE,  /* the stage game has no single equilibrium */
    MARCH_UNSETTLED,
    MARCH_ENDED, /* cancelled, or at the cap: the attempt says which */
} MarchEnd;

typedef struct {
    Coupled coupled;
    Decay decay;         /* of the state, at the values last evaluated */
    long max_iterations; /* of the attempt; 0 for none */
    double error;        /* of the values, relative */
    double *values;      /* all but their level, which stays 0 */
    double *change, *trial, *defect;
    double least_size[MAX_DIMS]; /* by player: values far below this are as good as 0 */
} March;

/* `gain` and `values` are the caller's, and receive the answer. */
void march_init(March *march, const Model *model, double step, double *gain, bool fixed_rule,
                double *values, Pool *pool);
/* From the terminal values in `values`. */
MarchEnd march_back(March *march, const Monitor *monitor, Attempt *attempt);
