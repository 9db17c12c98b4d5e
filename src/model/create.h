/* From a game as typed to a model. The game must outlive it. */
#pragma once

#include "game/game.h"
#include "model/model.h"

/* With `merged`, the planner or the coalition is one player, who owns its members' controls and
 * receives the weighted sum of their payoffs. NULL on failure. */
Model *model_create(const Game *game, bool merged, Error *error);
/* Only the model's outline: cheap, never fails, and needs no destroying. */
void model_outline(const Game *game, bool merged, Model *outline);

/* For the implementations: each completes what is common to all, then the outline. */
void pollution_outline(const Game *game, Model *model);
void formulas_outline(const Game *game, Model *model);
Model *pollution_create(const Game *game, const Model *outline, Error *error);
Model *formulas_create(const Game *game, const Model *outline, Error *error);
/* Makes room in an outline for one noisy state. With a step, returns the number of its shock. */
int model_add_noise(Model *model);
