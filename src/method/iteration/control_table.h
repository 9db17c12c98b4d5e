/* Step 0 of the paper: at each node, the next state as a Chebyshev polynomial in the controls that
 * it depends on. Nodes come in chunks of LANES, each with its data in one stretch of memory. */
#pragma once

#include "approx/grid.h"
#include "method/plan.h"
#include "model/model.h"
#include "rules/attempt.h"

typedef struct {
    int count, control[MAX_GRID_CONTROLS], size[MAX_GRID_CONTROLS];
    size_t terms, offset; /* of its coefficients in a chunk's data */
} ControlPolynomial;

typedef struct {
    size_t first;
    int count;
    Lanes *x;
    Lanes *lower, *upper; /* the range that each control's variable t in [-1, 1] spans */
    Lanes *t;             /* the current controls */
    Lanes *data;
} Chunk;

typedef struct {
    const Model *model;
    ControlPolynomial next[MAX_DIMS];
    /* Where payoffs are sums of terms in one control each: that term, times the step. A player's
     * first control also carries the part that depends on none. */
    bool has_payoffs;
    ControlPolynomial payoff[MAX_DIMS];
    AxisMap synthesis[MAX_DIMS];
    size_t largest; /* terms of any one polynomial */

    int blocks, *block_start; /* block b is chunks block_start[b] .. block_start[b + 1] - 1 */
    Chunk *chunk;
} ControlTable;

/* Ends the attempt if it cannot be built. */
void control_table_build(ControlTable *table, const Model *model, const Space *space,
                         const Plan *plan, const Monitor *monitor, Pool *pool, Attempt *attempt);

/* Many polynomials, each at its own point. `scratch` has 2 * largest + MAX_DEGREE + 1 Lanes. */
void control_polynomial_at(const ControlPolynomial *polynomial, const Chunk *chunk, const Lanes *t,
                           double *value, Lanes *scratch);
/* Step 1: fixes every control but `kept` at t, and returns the series in that one. */
const Lanes *control_polynomial_restrict(const ControlPolynomial *polynomial, const Chunk *chunk,
                                         const Lanes *t, int kept, Lanes *scratch);

static inline double chunk_control(const Chunk *chunk, int control, int lane, double t) {
    return 0.5 * ((1 - t) * chunk->lower[control][lane] + (1 + t) * chunk->upper[control][lane]);
}
