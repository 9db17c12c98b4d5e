/* Dense linear algebra of any order, on row-major matrices. Each is false when out of memory too.
 */
#pragma once

#include <stdbool.h>

/* Overwrites b (n x columns) with a^-1 b. False if a is singular. */
bool dense_solve(int n, const double *a, int columns, double *b);
/* c (m x n) = a (m x k) b (k x n) */
void dense_multiply(int m, int n, int k, const double *a, const double *b, double *c);

/* The eigenvalues of a, in order of their real parts, and the invariant subspace of the first
 * `count`, as the points (y, graph y) for y of that length. False if it has no such form. */
bool dense_least_subspace(int n, const double *a, int count, double *real, double *imaginary,
                          double *graph);
