/* How much an answer on a lattice owes to the faces of its box, to which chance can take the state.
 */
#pragma once

#include "solve/answer.h"
#include "solve/faces.h"

/* The relative error that the faces may cause, at the initial state or a point. Marks in `felt`,
 * unless it is NULL, those that are worth moving. 0 without chance. */
double exposure_of(const Inquiry *inquiry, const Rules *rules, Leaks *felt);
