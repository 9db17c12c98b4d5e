/* How far off an answer may be. A residual does not bound that, since the equations can be nearly
 * singular; so each figure is compared with those of two other grids. */
#pragma once

#include "solve/answer.h"

/* Sets `size` and `errors` of a converged answer. */
void answer_estimate(Answer *answer, const Inquiry *inquiry);
