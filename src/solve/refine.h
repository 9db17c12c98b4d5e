/* Going on to finer grids until an answer has the digits that were asked for. */
#pragma once

#include "solve/answer.h"

/* Leaves the best answer that it finds. Returns the seconds spent solving. */
double answer_refine(Answer *answer, const Inquiry *inquiry);
