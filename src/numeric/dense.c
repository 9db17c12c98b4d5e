#include "numeric/dense.h"

#include <lapack.h>
#include <math.h>

#include "approx/linear.h"
#include "base/pool.h"

/* NULL for a matrix with a NaN, on which LAPACK may stop the process. */
static double *by_columns(int rows, int columns, const double *a, Pool *pool) {
    for (int e = 0; e < rows * columns; e++)
        if (!isfinite(a[e]))
            return NULL;
    double *copy = pool_doubles(pool, (size_t)rows * (size_t)columns);
    if (copy)
        linear_transpose(rows, columns, a, copy);
    return copy;
}

bool dense_solve(int n, const double *a, int columns, double *b) {
    Pool pool = {0};
    double *matrix = by_columns(n, n, a, &pool), *sides = by_columns(n, columns, b, &pool);
    lapack_int *pivots = pool_take(&pool, (size_t)n, sizeof(lapack_int)), info = 1;
    if (matrix && sides && pivots) {
        LAPACK_dgesv(&n, &columns, matrix, &n, pivots, sides, &n, &info);
        linear_transpose(columns, n, sides, b);
    }
    pool_finish(&pool);
    return info == 0;
}

void dense_multiply(int m, int n, int k, const double *a, const double *b, double *c) {
    for (int i = 0; i < m; i++) {
        for (int j = 0; j < n; j++)
            c[i * n + j] = 0;
        for (int l = 0; l < k; l++)
            for (int j = 0; j < n; j++)
                c[i * n + j] += a[i * k + l] * b[l * n + j];
    }
}

static void sort_by_real_part(int n, double *real, double *imaginary) {
    for (int i = 1; i < n; i++) {
        const double re = real[i], im = imaginary[i];
        int j = i;
        for (; j > 0 && real[j - 1] > re; j--) {
            real[j] = real[j - 1];
            imaginary[j] = imaginary[j - 1];
        }
        real[j] = re;
        imaginary[j] = im;
    }
}

/* The first `count` Schur vectors are (U; L), and the graph is L U^-1. */
static bool read_graph(int n, int count, const double *vectors, double *graph, Pool *pool) {
    double *upper = pool_doubles(pool, (size_t)count * (size_t)count),
           *lower = pool_doubles(pool, (size_t)count * (size_t)(n - count));
    if (pool->failed)
        return false;
    for (int j = 0; j < count; j++)
        for (int i = 0; i < n; i++)
            *(i < count ? &upper[j * count + i] : &lower[j * (n - count) + i - count]) =
                vectors[j * n + i];
    if (!dense_solve(count, upper, n - count, lower))
        return false;
    linear_transpose(count, n - count, lower, graph);
    return true;
}

bool dense_least_subspace(int n, const double *a, int count, double *real, double *imaginary,
                          double *graph) {
    Pool pool = {0};
    const lapack_int room = 8 * n, one = 1;
    double *t = by_columns(n, n, a, &pool), *vectors = pool_doubles(&pool, (size_t)n * (size_t)n),
           *work = pool_doubles(&pool, (size_t)room), unused = 0;
    lapack_int *chosen = pool_take(&pool, (size_t)n, sizeof(lapack_int)), found = 0, info = 1,
               spare = 0;
    if (t && !pool.failed)
        LAPACK_dgees("V", "N", NULL, &n, t, &n, &found, real, imaginary, vectors, &n, work, &room,
                     NULL, &info);
    if (info == 0) {
        sort_by_real_part(n, real, imaginary);
        for (int i = 0; i < n; i++)
            chosen[i] = t[i * (n + 1)] <= (real[count - 1] + real[count]) / 2;
        LAPACK_dtrsen("N", "V", chosen, &n, t, &n, vectors, &n, real, imaginary, &found, &unused,
                      &unused, work, &room, &spare, &one, &info);
        sort_by_real_part(n, real, imaginary);
    }
    const bool split = info == 0 && found == count && read_graph(n, count, vectors, graph, &pool);
    pool_finish(&pool);
    return split;
}
