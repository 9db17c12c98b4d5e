/* The same game solved on neighbouring grids, to compare an answer with. */
#pragma once

#include "solve/search.h"

enum { WITNESSES = 2 };

/* Returns how many it found. Destroy them. */
int witnesses_find(const GridProblem *problem, const Trial *trial, Rules *found[WITNESSES]);
