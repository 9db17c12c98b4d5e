/* Which methods can take a game. `model` is the deciders'; its outline will do. */
#pragma once

#include "method/method.h"

/* Why the method cannot, and what to do instead; or NULL. */
const char *method_objection(const Method *method, const Model *model, const Plan *plan);
/* Why none does, in the words of the first one on a grid that `auto` would take. */
const char *objection_of_grids(const Model *model, const Plan *plan);
bool needs_general_open_loop(const Model *model, const Plan *plan);

/* The first that `auto` would take, after `after` if that is given. NULL if there is none. */
const Method *choose_method(const Model *model, const Plan *plan, const Method *after);
/* Gives the plan that method and its first grid. False, naming grids that would fit, if it does
 * not.
 */
bool plan_take_method(const Method *method, const Model *model, Plan *plan, Error *error);

/* Whether a method that turned out not to hold may give way to another. */
bool plan_may_fall_back(const Plan *plan);
/* Moves on to that one. */
bool plan_fall_back(const Model *model, Plan *plan, Error *error);
/* The plan for a method that follows kinks, if the choice is left to `auto` and there is one. */
bool plan_for_kinks(const Model *model, Plan *plan);
