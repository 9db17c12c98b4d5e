/* The same game solved on neighbouring grids, to compare an answer with. */
#pragma once

#include "solve/search.h"

enum { WITNESSES = 2 };

typedef struct {
    Rules *rules;
    Plan plan;
    char grid[32]; /* "degree 8" */
} Witness;

/* Returns how many it found. Destroy their rules. `quick` solves them more loosely. */
int witnesses_find(const GridProblem *problem, const Trial *trial, bool quick,
                   Witness found[WITNESSES]);
