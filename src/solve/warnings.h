/* What a user should know about a solution, and what to do next. */
#pragma once

#include "simulate/long_run.h"
#include "solve/budget.h"
#include "solve/solution.h"

void warn_of_game(Solution *solution);
/* For one that converged, and has its figures. It sets the advice too. */
void warn_of_answer(Solution *solution, const Budget *budget, const Answer *answer,
                    const LongRunDoubts *doubts);
