/* Formulas that are polynomials of degree two at most, and their coefficients. */
#pragma once

#include "base/pool.h"
#include "game/expression.h"
#include "game/game.h"

/* Whether the rates are affine and the payoffs quadratic, with the constants at their values. */
bool formulas_are_linear_quadratic(const Game *game);

/* Terms about the origin of w = (states, 1, controls). */
typedef struct {
    const Graph *graph;
    const int *order;
    int length, width, one; /* `one` is the place of the 1 in w */
    Lanes *value;           /* by term, in lane 0 */
    double *slope;          /* [term * width + place] */
    double *weight;         /* by term: scratch */
} Expansion;

/* For the terms listed in `order`, as from graph_schedule. False when out of memory. */
bool expansion_init(Expansion *expansion, const Graph *graph, const int *order, int length,
                    int states, int controls, Pool *pool);
/* term = row . w, for an affine term. */
void expansion_linear(const Expansion *expansion, int term, double *row);
/* term = w' matrix w, for a quadratic term. The matrix comes in as zeros. */
void expansion_quadratic(Expansion *expansion, int term, double *matrix);
