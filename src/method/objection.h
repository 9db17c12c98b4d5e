/* What every method on a grid needs of a game. */
#pragma once

#include "method/plan.h"

/* A Method's `objection`. */
const char *grid_objection(const Model *model, const Plan *plan);
