/* How far off an answer may be. A residual does not bound that, since the equations can be nearly
 * singular; so each figure is compared with those of two other grids. */
#pragma once

#include "solve/answer.h"

/* Sets `size` and `errors` of a converged answer. */
void answer_estimate(Answer *answer, const Inquiry *inquiry);
/* Raises the errors of an estimated answer on a grid to cover one more witness. */
void answer_confront(Answer *answer, const Inquiry *inquiry, const Rules *other);
