/* From the chosen answer to a solution's figures, verdict and warnings. Private to solve.c. */
#pragma once

#include "solve/budget.h"
#include "solve/solution.h"

/* The solution shares the answer's rules. The figures of one that failed are blank. */
void solution_conclude(Solution *solution, const Budget *budget, Answer *answer, bool with_path);
