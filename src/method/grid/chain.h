/* Under given controls, the state as a Markov chain on a lattice (Kushner and Dupuis). Its sites
 * are the nodes of each regime in turn. Nothing leaves the box: noise is reflected at a wall and
 * stops at any other face, and a step ends at the face that it would cross. */
#pragma once

#include "approx/lattice.h"
#include "model/model.h"
#include "numeric/block_matrix.h"

enum { MAX_SMOOTH_SHOCKS = 2 };

typedef struct {
    const Model *model;
    const Space *space;
    double step;
    Outcomes outcomes;
    double discount; /* of the rows that it writes; at first the least */
} Chain;

void chain_init(Chain *chain, const Model *model, const Space *space, double step, Pool *pool);

/* Finer lattices get more, so that comparing them shows the error of averaging too. */
double chain_outcome_count(const Model *model, int cells);
/* Entries in a row of the generator. */
int chain_row_width(const Model *model, double step, int cells);

/* The times of a game with an end, from the end at 0 back to the start at chain_periods. */
int chain_periods(const Model *model, double step, int cells);
double chain_time(const Chain *chain, int period);

bool chain_has_wall(const Chain *chain, int axis, bool upper);
/* The second derivative along an axis, as weights on the rise to the node below and above. */
void chain_bend(const Chain *chain, int node, int axis, double weight[2]);

/* Batches never span two regimes. Loading one sets its states, regime, time and controls, from
 * controls[control][site], and returns its first site. */
int chain_batches(const Chain *chain);
int chain_load(const Chain *chain, int batch, double time, const double *controls, Batch *at);
/* Evaluates the batch under one outcome of the shocks, and returns its probability. After the last,
 * reset the shocks. */
double chain_draw(const Chain *chain, int outcome, Batch *at);
/* The probability that a lane's step ends in a regime. */
double chain_switch(const Chain *chain, const Batch *at, int lane, int regime);

/* Writes the batch's rows of L, as in bellman/operator.h, and leaves mean payoffs in the batch. */
void chain_write_rows(const Chain *chain, Batch *at, int first, BlockMatrix *generator);
