/* Weighted random outcomes of a period's shocks, for each lane. The weighted sum of any function of
 * the shocks has that function's true mean, so its only error is noise, which can be measured. */
#pragma once

#include "simulate/sampler.h"

typedef struct {
    const Model *model;
    int count;
    Lanes *value, *weight; /* [outcome * shocks + s], and by outcome; the weights sum to 1 */
} Draws;

/* No shocks make one outcome. Check the pool afterwards. */
void draws_init(Draws *draws, const Model *model, Pool *pool);
/* They are independent of the shocks that move the paths under the same `draw`. */
void draws_renew(Draws *draws, Draw draw);
