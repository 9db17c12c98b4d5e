/* Steps 1 to 3 of the paper, for one chunk of nodes: a fast path for the Bellman operator with a
 * step, which tests/test_bellman.c holds to bellman/operator.h. */
#pragma once

#include "method/iteration/control_table.h"

/* Shared by the threads, and read-only while they sweep. */
typedef struct {
    const ControlTable *table;
    const Space *space;
    double step, delta;
    double *coefficients;       /* of each player's value */
    double *arranged[MAX_DIMS]; /* for a control that moves one state: its owner's, reordered */
    int moved_state[MAX_DIMS];  /* that state, or -1 */
    AxisMap analysis[MAX_DIMS]; /* along each control, times delta */
    double *updated;            /* out: [player * nodes + node] */
} BellmanSweep;

typedef struct {
    Batch batch;
    Lanes *next, *own_next, *t, *chosen, *position, *values, *objective, *polynomial_scratch;
    double *space_scratch;
} SweepWorkspace;

void bellman_sweep_init(BellmanSweep *sweep, const ControlTable *table, const Rules *rules,
                        Pool *pool);
void sweep_workspace_init(SweepWorkspace *workspace, const BellmanSweep *sweep, Pool *pool);

/* Step 4 for one player: interpolates new values at the nodes. */
void bellman_sweep_interpolate(const BellmanSweep *sweep, int player, const double *values,
                               SweepWorkspace *workspace);
void bellman_sweep_chunk(const BellmanSweep *sweep, const Chunk *chunk, SweepWorkspace *workspace);
