/* Turns converged rules into the figures of a solution, and judges them. Private to solve.c. */
#pragma once

#include "rules/residual.h"
#include "solve/solution.h"

void appraise_off_grid(Solution *solution, const Residuals *off_grid);

/* Follows the rules from the initial state and from each point. Ends the attempt if they do not
 * hold along the way. If it sets `rescaled`, the solve must be run again. */
void appraise(Solution *solution, const double *initial, bool with_path, const Monitor *monitor);

/* Adds the warnings, or blanks the figures of a failed solve. */
void appraise_conclude(Solution *solution);
