/* Picks the method and its first grid. */
#pragma once

#include "game/game.h"
#include "method/method.h"

/* The first method to try; its box is left to the solve. False if the settings contradict each
 * other or the grid cannot fit in memory. */
bool plan_make(const Game *game, Plan *plan, Error *error);
/* Whether a method that turned out not to hold may give way to another. */
bool plan_may_fall_back(const Plan *plan);
/* Moves on to that one. `model` is the deciders'. */
bool plan_fall_back(const Model *model, Plan *plan, Error *error);
/* The plan for a method that follows kinks, if the choice is left to `auto` and there is one. */
bool plan_for_kinks(const Model *model, Plan *plan);
/* Whether the method that was asked for had to be set aside, as not serving the concept. */
bool plan_overrules(const Plan *plan);
