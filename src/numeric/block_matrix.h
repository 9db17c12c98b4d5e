/* A sparse matrix of small square blocks. Vectors are [row * order + i]. */
#pragma once

#include "base/pool.h"

typedef struct {
    int rows, order;
    int width;            /* room for blocks in a row */
    int *length, *column; /* column[row * width + e], ascending */
    double *block;        /* order x order each, row-major */
} BlockMatrix;

void block_matrix_init(BlockMatrix *matrix, int rows, int order, int width, Pool *pool);

/* Threads may build different rows at once. Each row needs its diagonal block. */
static inline void block_matrix_clear_row(BlockMatrix *matrix, int row) {
    matrix->length[row] = 0;
}
/* The block at that place, which starts at zero. Valid until the row gains another. A row that is
 * full gives its nearest block instead, which keeps its sum. */
double *block_matrix_at(BlockMatrix *matrix, int row, int column);

/* out = (matrix - shift I) in */
void block_matrix_multiply(const BlockMatrix *matrix, double shift, const double *in, double *out);
