/* Where a characteristic leaves through a face that could not be moved, the box picks one of many
 * equilibria, and grids can agree on it. */
#pragma once

#include "solve/answer.h"

/* Raises the errors of a converged answer on a grid, if that is so. */
void answer_allow_for_leaks(Answer *answer);
