/* Where the rules lead: to rest, to the end of the game or, under chance, to a mean. */
#pragma once

#include "analysis/rating.h"

/* The states and controls there, NaN if unknown, with the welfare; and how far off each may be. */
void solution_destination(const Solution *solution, Point *at, Point *margin);
/* How far off the probability of a regime may be. */
double solution_share_margin(const Solution *solution, int regime);
