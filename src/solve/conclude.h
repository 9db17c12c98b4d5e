/* From the chosen answer to a solution's figures, verdict and warnings. Private to solve.c. */
#pragma once

#include "solve/solution.h"

/* Takes the answer's rules. The figures of one that failed are blank. */
void solution_conclude(Solution *solution, Answer *answer, bool with_path, const Monitor *monitor);
