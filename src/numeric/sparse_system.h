/* A sparse linear system that is written row by row and solved with KLU. */
#pragma once

#include <stdbool.h>

typedef struct SparseSystem SparseSystem;

/* NULL when out of memory. */
SparseSystem *sparse_system_create(int order);
void sparse_system_destroy(SparseSystem *system);

/* Adds to an entry of the row being written. After the last row, the next begins a new matrix. */
void sparse_system_add(SparseSystem *system, int column, double value);
void sparse_system_end_row(SparseSystem *system);

/* False if the matrix is singular, or memory ran out. */
bool sparse_system_factor(SparseSystem *system);
/* In place, after it has been factored. */
void sparse_system_solve(SparseSystem *system, double *x);
