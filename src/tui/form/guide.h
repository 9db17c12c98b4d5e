/* The next step in a game of formulas that is half built. */
#pragma once

#include "tui/form/rows.h"

/* The row to fill in next, or -1 if none is waiting. */
int guide_row(const Form *form, const Game *game);
/* The kind of part that is most needed. */
PartKind guide_part(const Game *game);
/* What to do next, given the cursor's row; "" if no row is waiting. */
void guide_step(const Form *form, const Game *game, int cursor, char out[MESSAGE_SIZE]);
