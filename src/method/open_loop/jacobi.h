/* Jacobi's condition. A path to an end can meet Pontryagin's conditions, with every control at a
 * maximum, and yet be a saddle of a player's welfare. The curvature of that player's value, with
 * the others' paths fixed, then blows up on the way back from the end. */
#pragma once

#include "method/open_loop/track.h"

/* A player, other than a leader, for whom that happens; or -1. */
int jacobi_find_gainer(const Track *track);
