/* What every method on a grid needs of a game. */
#pragma once

#include "method/plan.h"

/* A Method's `objection`. */
const char *grid_objection(const Model *model, const Plan *plan);
/* The same, for a method that takes only endless, deterministic games, with one discount and
 * no leader. */
const char *plain_grid_objection(const Model *model, const Plan *plan);
/* NULL for an endless, deterministic game. */
const char *plain_objection(const Model *model);
