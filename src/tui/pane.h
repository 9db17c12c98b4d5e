/* The right-hand side of the screen: a view's figure, with its table and its words. */
#pragma once

#include "tui/deck.h"

/* Whatever of the table and the words fits in the bottom rows of `aside` is drawn there, which
 * leaves the figure their rows in `area`. Returns how many rows of `aside` it took. */
int pane_draw(Deck *deck, Area area, Area aside);
