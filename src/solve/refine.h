/* Going on to finer grids until an answer has the digits that were asked for, or three, or a fixed
 * amount of work is spent. A quick inquiry gets none of this. */
#pragma once

#include "solve/answer.h"

/* Leaves the best answer that it finds. Returns the seconds spent solving. */
double answer_refine(Answer *answer, const Inquiry *inquiry);
