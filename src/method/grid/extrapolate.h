/* With figures F0, F1 and F2 on grids that double, and errors of first order, 2 F2 - F1 is a better
 * estimate than F2, and its distance from 2 F1 - F0 tells how much. Where the errors do not behave
 * so, F2 stands, and is judged by its distance from the other two. */
#pragma once

#include "method/answer.h"

/* An ErrorSource's `estimate` and `conclude`. The entry's looser answers are F1 and F0. */
bool extrapolation_estimate(Answer *answer, Entry *entry);
void extrapolate(Answer *answer, Entry *entry, const Inquiry *inquiry);
