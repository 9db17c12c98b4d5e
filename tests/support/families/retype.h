/* The same game typed in another way, with its known answer to match. */
#pragma once

#include "support/families/draw.h"

/* Change the box before the units or the origin, since "from 0" speaks of the game's own. */
void retype(Draw *d, Typing typing);
/* The first state is typed as so much less. */
void retype_origin(Draw *d, double shift);
