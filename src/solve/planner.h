/* Picks the method and its first grid. */
#pragma once

#include "game/game.h"
#include "method/method.h"

/* The first method to try; its box is left to the solve. False if the settings contradict each
 * other or the grid cannot fit in memory. */
bool plan_make(const Game *game, Plan *plan, Error *error);
/* Whether the method that was asked for had to be set aside, as not serving the concept. */
bool plan_overrules(const Plan *plan);
