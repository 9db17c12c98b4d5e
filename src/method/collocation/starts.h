/* A first solution of the collocation equations. Without a first guess, several boxes and starts
 * compete, each on grids just fine enough to show whether it leads anywhere. */
#pragma once

#include "method/trial.h"

/* A Method's `begin` and `resume`. */
void starts_begin(const Inquiry *inquiry, Trial *trial);
void starts_resume(const Inquiry *inquiry, const Trial *from, Trial *trial);

/* On the typed box alone, to a residual near the plan's tolerance. */
void starts_scout(const Inquiry *inquiry, Trial *trial);
