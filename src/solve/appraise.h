/* Turns converged rules into the figures of a solution, and judges them. Private to solve.c. */
#pragma once

#include "solve/search.h"
#include "solve/solution.h"

typedef struct {
    bool with_path, may_rescale;
} Appraisal;

/* Follows the rules from the initial state and from each point. Ends the attempt if they do not
 * hold along the way. Returns whether it rescaled the model, so that the solve must be run again.
 */
bool appraise(Solution *solution, const Trial *trial, Appraisal appraisal, const Monitor *monitor);

/* Adds the warnings, or blanks the figures of a failed solve. */
void appraise_conclude(Solution *solution);
