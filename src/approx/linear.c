#include "approx/linear.h"

#include <lapack.h>
#include <math.h>
#include <string.h>

#include "approx/kernels.h"

enum { ORDER = MAX_ORDER, WORK = 8 * ORDER };

void linear_transpose(int rows, int columns, const double *a, double *transposed) {
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            transposed[j * rows + i] = a[i * columns + j];
}

void linear_multiply(int m, int n, int k, const double *a, const double *b, double *c) {
    kernels()->matmul((size_t)m, (size_t)n, (size_t)k, a, b, c);
}

/* LAPACK's error handler stops the process, and some routines call it on a NaN. */
static bool to_fortran(int rows, int columns, const double *a, double *out) {
    linear_transpose(rows, columns, a, out);
    for (int i = 0; i < rows * columns; i++)
        if (!isfinite(a[i]))
            return false;
    return true;
}

/* Two-player stages solve these by the thousand, where calling LAPACK costs more than the sums. */
static bool solve_two(const double *a, int columns, double *b) {
    const double inverse = 1 / (a[0] * a[3] - a[1] * a[2]);
    for (int c = 0; c < columns && isfinite(inverse); c++) {
        const double first = b[c], second = b[columns + c];
        b[c] = (a[3] * first - a[1] * second) * inverse;
        b[columns + c] = (a[0] * second - a[2] * first) * inverse;
    }
    return isfinite(inverse);
}

bool linear_solve(int n, const double *a, int columns, double *b) {
    if (n == 2)
        return solve_two(a, columns, b);
    double matrix[ORDER * ORDER], sides[ORDER * ORDER];
    lapack_int pivots[ORDER], info = 0;
    if (!to_fortran(n, n, a, matrix) || !to_fortran(n, columns, b, sides))
        return false;
    LAPACK_dgesv(&n, &columns, matrix, &n, pivots, sides, &n, &info);
    linear_transpose(columns, n, sides, b);
    return info == 0;
}

bool linear_invert(int n, const double *a, double *inverse) {
    for (int i = 0; i < n * n; i++)
        inverse[i] = i % (n + 1) == 0;
    return linear_solve(n, a, n, inverse);
}

bool linear_eigenvalues(int n, const double *a, double *real, double *imaginary) {
    double matrix[ORDER * ORDER], work[WORK];
    const lapack_int one = 1, work_size = WORK;
    lapack_int info = 0;
    if (!to_fortran(n, n, a, matrix))
        return false;
    LAPACK_dgeev("N", "N", &n, matrix, &n, real, imaginary, NULL, &one, NULL, &one, work,
                 &work_size, &info);
    return info == 0;
}

bool linear_schur(int n, const double *a, double *t, double *u) {
    double matrix[ORDER * ORDER], vectors[ORDER * ORDER], real[ORDER], imaginary[ORDER], work[WORK];
    const lapack_int work_size = WORK;
    lapack_int sorted = 0, info = 0;
    if (!to_fortran(n, n, a, matrix))
        return false;
    LAPACK_dgees("V", "N", NULL, &n, matrix, &n, &sorted, real, imaginary, vectors, &n, work,
                 &work_size, NULL, &info);
    linear_transpose(n, n, matrix, t);
    linear_transpose(n, n, vectors, u);
    return info == 0;
}
