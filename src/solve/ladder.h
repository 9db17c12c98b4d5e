/* A method of first order: lattices that double, extrapolation, and errors from the last three. */
#pragma once

#include "solve/answer.h"

/* Goes on to the cells that were asked for or else, within a fixed amount of work, until the answer
 * has the digits that are wanted. Returns the seconds spent solving. */
double ladder_climb(Answer *answer, const Inquiry *inquiry, Plan plan);
