/* Dense linear algebra on LAPACK. Matrices are row-major, at most MAX_ORDER either way. */
#pragma once

#include <stdbool.h>

#include "base/limits.h"

enum { MAX_ORDER = MAX_DIMS + 3 };

/* Overwrites b (n x columns) with a^-1 b. False if a is singular. */
bool linear_solve(int n, const double *a, int columns, double *b);
bool linear_invert(int n, const double *a, double *inverse);
bool linear_eigenvalues(int n, const double *a, double *real, double *imaginary);
/* a = u t u', with u orthogonal and t upper triangular but for 2 x 2 blocks on the diagonal. */
bool linear_schur(int n, const double *a, double *t, double *u);

void linear_transpose(int rows, int columns, const double *a, double *transposed);
/* c (m x n) = a (m x k) b (k x n) */
void linear_multiply(int m, int n, int k, const double *a, const double *b, double *c);
