/* The errors of an answer on a grid, in a game with an end or with chance. Neither has one path to
 * rest along which to judge it, so the witnesses are compared with it at a set of probes. */
#pragma once

#include "solve/answer.h"

/* Raises the answer's errors, once it has its sizes. */
void estimate_from_probes(Answer *answer, const Inquiry *inquiry);
