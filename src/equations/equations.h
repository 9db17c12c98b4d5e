/* A game as it would stand on a blackboard. */
#pragma once

#include "equations/sheet.h"
#include "solve/solution.h"

/* What is known of the game's solving. */
typedef struct {
    const Plan *plan;         /* optional: it settles a step that was left to `auto` */
    const Solution *solution; /* optional: of this very game */
    const char *lack;         /* without one, why there is no rule */
} Solving;

/* The game may be half built. LaTeX is a whole document. */
void equations_write(Sheet *sheet, const Game *game, Solving solving);
