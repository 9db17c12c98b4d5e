/* The right-hand side of the screen: a view's figure, with its table and its words below. */
#pragma once

#include "tui/deck.h"

void pane_draw(Deck *deck, Area area);
