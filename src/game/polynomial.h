/* Formulas that are polynomials of degree two at most, and their coefficients. */
#pragma once

#include "base/pool.h"
#include "game/expression.h"
#include "game/game.h"

typedef struct {
    /* With the constants at their values, and given the time, the regime and the shocks: rates and
     * noise are affine, payoffs quadratic, and hazards constant. */
    bool linear_quadratic;
    bool uses_time, kinked_in_time;
    bool bends_shocks; /* a rate is not affine in them, or a payoff not quadratic */
} FormulaShape;

FormulaShape formulas_shape(const Game *game);

/* Terms about the origin of w = (states, 1, controls). */
typedef struct {
    const Graph *graph;
    const int *order;
    int length, width, one; /* `one` is the place of the 1 in w */
    Lanes *value;           /* by term, in lane 0 */
    double *slope;          /* [term * width + place] */
    double *weight;         /* by term: scratch */
} Expansion;

/* For the terms listed in `order`, as from graph_schedule. Call expansion_move next. False when out
 * of memory. */
bool expansion_init(Expansion *expansion, const Graph *graph, const int *order, int length,
                    int states, int controls, Pool *pool);
/* Expands again, for other values of what follows the states in `origin`, which are 0 there. */
void expansion_move(Expansion *expansion, const Lanes *origin);
/* term = row . w, for an affine term. */
void expansion_linear(const Expansion *expansion, int term, double *row);
/* term = w' matrix w, for a quadratic term. The matrix comes in as zeros. */
void expansion_quadratic(Expansion *expansion, int term, double *matrix);
