/* What the formulas themselves say about where a game lives, whatever box was typed. */
#pragma once

#include "game/expression.h"
#include "model/model.h"

typedef struct {
    const Graph *graph;
    int terms;        /* those of the typed formulas, which come before any derivative's */
    const int *rate;  /* by state */
    const int *noise; /* by state; negative for none */
} TypedTerms;

/* Sets the corners of each shock and, for a game that a grid can take, each state's ends and
 * `power`, and the controls that are `essential`. False when out of memory.
 *
 * A domain ends where a formula has a pole or stops being defined, and where the state's motion
 * dies out so that it cannot return: at the natural limit of borrowing, or at the extinction of a
 * stock. A stock that must be consumed, and has no such end, ends at its wall or else at 0. */
bool domain_find(Model *model, const TypedTerms *typed);
