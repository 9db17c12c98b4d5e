/* A first solution where the model offers a first guess. That guess picks the equilibrium, and
 * places each face of the box that is not given. */
#pragma once

#include "method/source.h"

/* A Method's `begin`. */
void guided_begin(const Inquiry *inquiry, Trial *trial);
/* An ErrorSource's `review`: the steady state of the active set is a second answer, whose own error
 * is roughly known. */
void guided_review(const Answer *answer, Errors *errors);
