/* LU factors of a sparse matrix, to precondition it and its successors with. */
#pragma once

#include "numeric/block_matrix.h"

typedef struct Factors Factors;

/* Complete factors come from KLU. Incomplete ones have no fill, and suit only an M-matrix of order
 * 1, for which they are stable. NULL when out of memory. */
Factors *factors_create(const BlockMatrix *matrix, bool complete);
void factors_destroy(Factors *factors);

/* Of the matrix as it now is, less shift I. False if it is singular, or memory runs out. */
bool factors_update(Factors *factors, double shift);
/* In place, after a successful update. */
void factors_solve(Factors *factors, double *x);
/* The floating-point operations of all updates and solves so far. */
double factors_work(const Factors *factors);
