/* What a planned schedule adds to a solution. */
#pragma once

#include "solve/solution.h"

/* For a converged solution whose figures have been taken. It puts the plan's own path in the place
 * of the simulated one, measures a leader's wish to start afresh, and commits the schedule. */
void commitment_conclude(Solution *solution, const Monitor *monitor);
