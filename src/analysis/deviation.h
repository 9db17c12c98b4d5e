/* What a player could gain by leaving the rules while the others keep to them. The player's own
 * path is optimised directly; no value function has a say. */
#pragma once

#include "simulate/orbit.h"

/* gain[player] for each player of the rules' model: the rise in welfare, times the discount rate
 * (if that is 0, the rate at which the path settles), relative to the payoff scale. Every gain is
 * attained by a simulated path, so it is a lower bound. `orbit` is the undisturbed one. NaN where
 * the game is too stiff to follow. Returns false when out of memory. */
bool deviation_gains(const Rules *rules, const Orbit *orbit, const Monitor *monitor, double *gain);
