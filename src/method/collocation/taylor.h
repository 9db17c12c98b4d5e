/* A polynomial and its gradient at every node, each moved by a small shift of its own. Evaluating
 * there costs nodes squared. The Taylor series about each node costs nodes times the number of its
 * terms. */
#pragma once

#include "approx/grid.h"

enum { TAYLOR_MOST_ORDER = 6, TAYLOR_MOST_DIMS = 8 };

typedef struct {
    const Space *space;
    int order, highest; /* the latter is the last that is cheaper than evaluating */
    AxisMap slope[TAYLOR_MOST_DIMS];
    double *power;   /* shift^a / a!, for a from 1: [a - 1][axis][node] */
    double *scratch; /* for each thread */
    size_t scratch_size;
} Taylor;

/* 0 unless the space is a plain tensor grid, and large enough to gain. */
int taylor_highest_order(const Space *space);
void taylor_init(Taylor *taylor, const Space *space, int threads, Pool *pool);
/* The shifts along one axis are `step` times `rate`. Set the order first. */
void taylor_shift(const Taylor *taylor, int axis, double step, const double *rate);
/* From values at the nodes. The gradient has a row of nodes for each axis. */
void taylor_sum(const Taylor *taylor, const double *values, double *value, double *gradient,
                int thread);
