/* A bound that is slack at the equilibrium may still undo it: a leader can gain by moving so far
 * that a follower meets the bound, and can answer no further. */
#pragma once

#include "method/method.h"

/* Searches for such a move along the mean path of each regime, one of the leader's controls at a
 * time, and ends the attempt if there is one. The attempt holds the exact rules. */
void cornering_check(const Problem *problem, Attempt *attempt);
