/* The inner loops. kernels.c is compiled once for each instruction set; none allocates.
 * Matrices are row-major. Kernels on Lanes treat every lane alike and on its own. */
#pragma once

#include <stddef.h>

#include "base/limits.h"

/* The symmetry of a square matrix on nodes that lie in mirrored pairs, j and n - 1 - j. */
typedef enum {
    MIRROR_NONE,
    MIRROR_ANALYSIS,  /* even rows read the pairs' sums, odd rows their differences */
    MIRROR_SYNTHESIS, /* the transpose of that */
    MIRROR_SLOPE,     /* takes even functions to odd ones, and odd to even */
} Mirror;

/* Axes of these sizes have unrolled kernels. */
enum { SHORTEST_UNROLLED = 6, LONGEST_UNROLLED = 9, WIDEST_VECTOR = 8 };

typedef struct {
    const char *name;

    /* c (m x n) = a (m x k) b (k x n), each stored without gaps. */
    void (*matmul)(size_t m, size_t n, size_t k, const double *a, const double *b, double *c);
    /* out[o] (m x inner) = matrix (m x k) in[o] (k x inner), for o < outer. */
    void (*matmul_each)(size_t outer, size_t m, size_t inner, size_t k, const double *matrix,
                        const double *in, double *out);

    /* The same in half the operations, for an unrolled n and inner >= WIDEST_VECTOR. Each row of
     * `halves` has (n + 1) / 2 weights of even parts, then as many of odd parts. */
    void (*mirrored_each)(Mirror mirror, int n, size_t outer, size_t inner, const double *halves,
                          const double *in, double *out);
    /* Solves shift z + a z + z b' = z's old value, for upper triangular a and b of unrolled size n.
     */
    void (*substitute_plane)(int n, const double *a, const double *b, double shift, double *z);

    double (*dot)(size_t n, const double *a, const double *b);
    /* The largest magnitude; NaNs are passed over. */
    double (*largest)(size_t n, const double *a);
    /* out = a x + b y; `out` may be x or y. */
    void (*combine)(size_t n, double a, const double *x, double b, const double *y, double *out);
    /* out += a .* b */
    void (*multiply_add)(size_t n, const double *a, const double *b, double *out);
    /* out += the sum over t of a[t] .* b[t] */
    void (*multiply_add_all)(size_t n, int terms, const double *const *a, const double *const *b,
                             double *out);
    /* out[r * spacing] = x . (rows + r * stride), for r < count */
    void (*dots)(size_t n, int count, const double *rows, size_t stride, const double *x,
                 double *out, size_t spacing);
    /* x = scale (x - the sum over r < count of weight[r] (rows + r * stride)) */
    void (*subtract_rows)(size_t n, int count, const double *rows, size_t stride,
                          const double *weight, double scale, double *x);
    /* out (width) = sum over t of weight[t * spacing] base[offset[t] ...] */
    void (*sum_rows)(int terms, const double *weight, size_t spacing, const size_t *offset,
                     const double *base, size_t width, double *out);

    /* basis[l] = T_l(t) for l < n, t = scale (x - centre); `slope`, if given, is d/dx of it. */
    void (*chebyshev_basis)(int n, double centre, double scale, const double *x, Lanes *basis,
                            Lanes *slope);
    /* The cell of a uniform grid that holds x, and the four cubic B-splines that are alive there.
     * `scale` is cells per unit; the end cells extend outwards. */
    void (*spline_basis)(int cells, double start, double scale, const double *x, int *cell,
                         Lanes *basis);
    /* out[i nb + j] = a[i] b[j] */
    void (*outer)(int na, const Lanes *a, int nb, const Lanes *b, Lanes *out);
    /* out[r] = sum over l < n of in[r n + l] basis[l] */
    void (*reduce)(size_t rows, int n, const Lanes *in, const Lanes *basis, Lanes *out);
    /* Each lane's own Chebyshev series of n terms, at `points` values of x. */
    void (*series)(int n, const Lanes *coefficients, double centre, double scale, int points,
                   const Lanes *x, Lanes *out);
    /* Maximises each lane's series over [-1, 1], starting from t. */
    void (*maximise)(int n, const Lanes *coefficients, double *t, double *best);
} Kernels;

/* The widest set that this processor runs, unless CHEBNASH_KERNELS names another it can run. */
const Kernels *kernels(void);

/* Every set that this processor runs, the plain one first. Returns how many. */
int kernels_available(const Kernels *sets[3]);
