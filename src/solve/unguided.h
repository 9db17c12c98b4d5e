/* The search where there is no first guess: several starts and layouts of the box compete, and each
 * climbs from the lowest degree. */
#pragma once

#include "solve/trial.h"

/* Unless `may_reshape`, and the grid is left to `auto`, the box stays as typed. */
void search_unguided(Search *search, bool may_reshape, Trial *best);
