/* The box for a lattice: wide enough that its faces do not decide the answer. */
#pragma once

#include "solve/answer.h"

/* Solves on the plan's lattice, which should be coarse, and leaves the box that it settled on. */
void reach_settle(const Inquiry *inquiry, Trial *trial);
