/* The table or panel that the options ask of a solution or a comparison. What cannot be given is
 * refused through the session. */
#pragma once

#include "cli/question.h"

/* For a table of rules without --at, asks about states spread over the game's range. */
bool export_prepare(Session *session, Question *question);
/* The solution must have converged. `verification` is optional. */
void export_solution(Session *session, const Solution *solution, const Verification *verification);
void export_comparison(Session *session, const Comparison *comparison);
