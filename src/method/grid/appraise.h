/* What tabulated rules lead to under chance, where no one path can tell. */
#pragma once

#include "method/method.h"

/* A Method's `value_players`. */
void appraise_players(const Problem *problem, Plan *plan, Attempt *attempt);

/* The box is only a window, so the equations are wrong at its faces, unless those are walls. These
 * rules have no controls. Their value 2 axis + upper is the discounted chance of reaching that face
 * first, weighted by how large the values are there. NULL if it cannot be had. */
Rules *appraise_exposure(const Rules *rules, const Monitor *monitor);
