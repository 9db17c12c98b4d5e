/* After a first answer on polynomials: a finer one, or one on a lattice, whichever promises more.
 */
#pragma once

#include "solve/answer.h"

/* Leaves the best answer that it finds, be the first a failure. Returns the seconds spent solving.
 */
double answer_improve(Answer *answer, const Inquiry *inquiry);
