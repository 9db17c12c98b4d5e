#include "approx/kernels.h"

#include "approx/simd.h"

enum { TILE_ROWS = 4, TILE_WIDTH = TILE_VECTORS * WIDTH };

/* Vectors of a tile, side by side, so that their chains of dependent operations overlap. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared here */
#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (int v = 0; (v) < TILE_VECTORS; (v)++)

/* Independent sums enough to hide the latency of adding to one. */
enum { CHAINS = 4, CHAINED = CHAINS * WIDTH };

/* A tile of c held in registers. `rows`, `vectors` and `partial` are constants when inlined. */
INLINE void multiply_tile(int rows, int vectors, bool partial, size_t last, size_t n, size_t k,
                          const double *a, const double *b, double *c) {
    Vector sum[TILE_ROWS][TILE_VECTORS] = {{{0}}};
    for (size_t l = 0; l < k; l++) {
#pragma GCC unroll 4
        for (int v = 0; v < vectors; v++) {
            const double *from = b + l * n + v * WIDTH;
            const Vector column = partial && v == vectors - 1 ? load_part(from, last) : load(from);
#pragma GCC unroll 4
            for (int r = 0; r < rows; r++)
                sum[r][v] += a[r * k + l] * column;
        }
    }
#pragma GCC unroll 4
    for (int r = 0; r < rows; r++) {
#pragma GCC unroll 4
        for (int v = 0; v < vectors; v++) {
            if (partial && v == vectors - 1)
                store_part(c + r * n + v * WIDTH, last, sum[r][v]);
            else
                store(c + r * n + v * WIDTH, sum[r][v]);
        }
    }
}

INLINE void multiply_columns(int vectors, bool partial, size_t last, size_t m, size_t n, size_t k,
                             const double *a, const double *b, double *c) {
    size_t r = 0;
    for (; r + TILE_ROWS <= m; r += TILE_ROWS)
        multiply_tile(TILE_ROWS, vectors, partial, last, n, k, a + r * k, b, c + r * n);
    if (m - r == 3)
        multiply_tile(3, vectors, partial, last, n, k, a + r * k, b, c + r * n);
    else if (m - r == 2)
        multiply_tile(2, vectors, partial, last, n, k, a + r * k, b, c + r * n);
    else if (m - r == 1)
        multiply_tile(1, vectors, partial, last, n, k, a + r * k, b, c + r * n);
}

static void matmul(size_t m, size_t n, size_t k, const double *a, const double *b, double *c) {
    size_t j = 0;
    for (; j + TILE_WIDTH <= n; j += TILE_WIDTH)
        multiply_columns(TILE_VECTORS, false, WIDTH, m, n, k, a, b + j, c + j);
    for (; j + WIDTH < n; j += 2 * WIDTH) {
        const size_t last = n - j - WIDTH < WIDTH ? n - j - WIDTH : WIDTH;
        multiply_columns(2, true, last, m, n, k, a, b + j, c + j);
    }
    if (j < n)
        multiply_columns(1, true, n - j, m, n, k, a, b + j, c + j);
}

static void matmul_each(size_t outer, size_t m, size_t inner, size_t k, const double *matrix,
                        const double *in, double *out) {
    for (size_t o = 0; o < outer; o++)
        matmul(m, inner, k, matrix, in + o * k * inner, out + o * m * inner);
}

INLINE void mirrored_column(Mirror mirror, int n, size_t inner, const double *halves,
                            const double *in, double *out) {
    const int half = (n + 1) / 2;
    Vector even[LONGEST_UNROLLED], odd[LONGEST_UNROLLED];
#pragma GCC unroll 9
    for (int j = 0; j < half; j++) {
        if (mirror == MIRROR_SYNTHESIS) {
            even[j] = load(in + 2 * j * inner);
            odd[j] = j < n / 2 ? load(in + (2 * j + 1) * inner) : splat(0);
        } else {
            const Vector near = load(in + j * inner), far = load(in + (n - 1 - j) * inner);
            even[j] = near + far;
            odd[j] = near - far;
        }
    }
#pragma GCC unroll 9
    for (int i = 0; i < half; i++) {
        const double *row = halves + 2 * half * i;
        Vector of_even = row[0] * even[0], of_odd = row[half] * odd[0];
#pragma GCC unroll 9
        for (int j = 1; j < half; j++) {
            of_even += row[j] * even[j];
            if (j < n / 2)
                of_odd += row[half + j] * odd[j];
        }
        const bool folds = mirror == MIRROR_ANALYSIS;
        store(out + (folds ? 2 * i : i) * inner, folds ? of_even : of_even + of_odd);
        if (i < n / 2)
            store(out + (folds ? 2 * i + 1 : n - 1 - i) * inner, folds ? of_odd
                                                                 : mirror == MIRROR_SLOPE
                                                                     ? of_odd - of_even
                                                                     : of_even - of_odd);
    }
}

/* The last vector of a row overlaps the one before it. */
INLINE void mirrored_columns(Mirror mirror, int n, size_t outer, size_t inner, const double *halves,
                             const double *in, double *out) {
    for (size_t o = 0; o < outer; o++, in += n * inner, out += n * inner) {
        for (size_t j = 0; j < inner; j += WIDTH) {
            const size_t at = j + WIDTH <= inner ? j : inner - WIDTH;
            mirrored_column(mirror, n, inner, halves, in + at, out + at);
        }
    }
}

INLINE void mirrored_of_size(Mirror mirror, int n, size_t outer, size_t inner, const double *halves,
                             const double *in, double *out) {
    if (mirror == MIRROR_ANALYSIS)
        mirrored_columns(MIRROR_ANALYSIS, n, outer, inner, halves, in, out);
    else if (mirror == MIRROR_SYNTHESIS)
        mirrored_columns(MIRROR_SYNTHESIS, n, outer, inner, halves, in, out);
    else
        mirrored_columns(MIRROR_SLOPE, n, outer, inner, halves, in, out);
}

static void mirrored_each(Mirror mirror, int n, size_t outer, size_t inner, const double *halves,
                          const double *in, double *out) {
    if (n == 6)
        mirrored_of_size(mirror, 6, outer, inner, halves, in, out);
    else if (n == 7)
        mirrored_of_size(mirror, 7, outer, inner, halves, in, out);
    else if (n == 8)
        mirrored_of_size(mirror, 8, outer, inner, halves, in, out);
    else
        mirrored_of_size(mirror, 9, outer, inner, halves, in, out);
}

/* In scalars, so that each line can start before the one below it has ended. */
INLINE void plane_of_size(int n, const double *restrict a, const double *restrict b, double shift,
                          double *restrict z) {
    enum { PADDED = 2 * WIDEST_VECTOR };
    double diagonal[PADDED], inverse[LONGEST_UNROLLED][PADDED];
#pragma GCC unroll 9
    for (int j = 0; j < n + WIDTH - 1; j++)
        diagonal[j] = b[(j < n ? j : 0) * (n + 1)];
    for (int i = n - 1; i >= 0; i--)
        for (int j = 0; j < n; j += WIDTH)
            store(inverse[i] + j, 1 / (shift + a[i * (n + 1)] + load(diagonal + j)));
#pragma GCC unroll 9
    for (int i = n - 1; i >= 0; i--) {
        double line[LONGEST_UNROLLED];
#pragma GCC unroll 9
        for (int j = n - 1; j >= 0; j--) {
            double rest = z[i * n + j];
#pragma GCC unroll 9
            for (int l = n - 1; l > i; l--)
                rest -= a[i * n + l] * z[l * n + j];
#pragma GCC unroll 9
            for (int l = n - 1; l > j; l--)
                rest -= b[j * n + l] * line[l];
            z[i * n + j] = line[j] = rest * inverse[i][j];
        }
    }
}

static void substitute_plane(int n, const double *a, const double *b, double shift, double *z) {
    if (n == 6)
        plane_of_size(6, a, b, shift, z);
    else if (n == 7)
        plane_of_size(7, a, b, shift, z);
    else if (n == 8)
        plane_of_size(8, a, b, shift, z);
    else
        plane_of_size(9, a, b, shift, z);
}

static double dot(size_t n, const double *a, const double *b) {
    Vector sum[CHAINS] = {{0}};
    size_t i = 0;
    for (; i + CHAINED <= n; i += CHAINED) {
#pragma GCC unroll 9
        for (int v = 0; v < CHAINS; v++)
            sum[v] += load(a + i + v * WIDTH) * load(b + i + v * WIDTH);
    }
    double total = 0;
    for (int v = 1; v < CHAINS; v++)
        sum[0] += sum[v];
    for (int lane = 0; lane < WIDTH; lane++)
        total += sum[0][lane];
    for (; i < n; i++)
        total += a[i] * b[i];
    return total;
}

static double largest(size_t n, const double *a) {
    Vector most = {0};
    for (size_t i = 0; i < n; i += WIDTH) {
        const Vector value = i + WIDTH <= n ? load(a + i) : load_part(a + i, n - i);
        const Vector size = (Vector)((Mask)value & INT64_MAX);
        most = choose(size > most, size, most);
    }
    double result = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        result = worse(result, most[lane]);
    return result;
}

static void combine(size_t n, double a, const double *x, double b, const double *y, double *out) {
    size_t i = 0;
    for (; i + WIDTH <= n; i += WIDTH)
        store(out + i, a * load(x + i) + b * load(y + i));
    if (i < n)
        store_part(out + i, n - i, a * load_part(x + i, n - i) + b * load_part(y + i, n - i));
}

static void multiply_add(size_t n, const double *a, const double *b, double *out) {
    size_t i = 0;
    for (; i + WIDTH <= n; i += WIDTH)
        store(out + i, load(out + i) + load(a + i) * load(b + i));
    for (; i < n; i++)
        out[i] += a[i] * b[i];
}

static void multiply_add_all(size_t n, int terms, const double *const *a, const double *const *b,
                             double *out) {
    size_t i = 0;
    for (; i + CHAINED <= n; i += CHAINED) {
        Vector sum[CHAINS];
#pragma GCC unroll 9
        for (int v = 0; v < CHAINS; v++)
            sum[v] = load(out + i + v * WIDTH);
        for (int t = 0; t < terms; t++) {
#pragma GCC unroll 9
            for (int v = 0; v < CHAINS; v++)
                sum[v] += load(a[t] + i + v * WIDTH) * load(b[t] + i + v * WIDTH);
        }
#pragma GCC unroll 9
        for (int v = 0; v < CHAINS; v++)
            store(out + i + v * WIDTH, sum[v]);
    }
    for (int t = 0; i < n && t < terms; t++)
        multiply_add(n - i, a[t] + i, b[t] + i, out + i);
}

static void dots(size_t n, int count, const double *rows, size_t stride, const double *x,
                 double *out, size_t spacing) {
    int r = 0;
    for (; r + CHAINS <= count; r += CHAINS) {
        Vector sum[CHAINS] = {{0}};
        size_t i = 0;
        for (; i + WIDTH <= n; i += WIDTH) {
#pragma GCC unroll 9
            for (int v = 0; v < CHAINS; v++)
                sum[v] += load(rows + (r + v) * stride + i) * load(x + i);
        }
#pragma GCC unroll 9
        for (int v = 0; v < CHAINS; v++) {
            double total = i < n ? dot(n - i, rows + (r + v) * stride + i, x + i) : 0;
            for (int lane = 0; lane < WIDTH; lane++)
                total += sum[v][lane];
            out[(r + v) * spacing] = total;
        }
    }
    for (; r < count; r++)
        out[r * spacing] = dot(n, rows + r * stride, x);
}

static void subtract_rows(size_t n, int count, const double *rows, size_t stride,
                          const double *weight, double scale, double *x) {
    size_t i = 0;
    for (; i + CHAINED <= n; i += CHAINED) {
        Vector rest[CHAINS];
#pragma GCC unroll 9
        for (int v = 0; v < CHAINS; v++)
            rest[v] = load(x + i + v * WIDTH);
        for (int r = 0; r < count; r++) {
#pragma GCC unroll 9
            for (int v = 0; v < CHAINS; v++)
                rest[v] -= weight[r] * load(rows + r * stride + i + v * WIDTH);
        }
#pragma GCC unroll 9
        for (int v = 0; v < CHAINS; v++)
            store(x + i + v * WIDTH, scale * rest[v]);
    }
    for (; i < n; i++) {
        double rest = x[i];
        for (int r = 0; r < count; r++)
            rest -= weight[r] * rows[r * stride + i];
        x[i] = scale * rest;
    }
}

static void sum_rows(int terms, const double *weight, size_t spacing, const size_t *offset,
                     const double *base, size_t width, double *out) {
    size_t j = 0;
    for (; j + CHAINED <= width; j += CHAINED) {
        Vector sum[CHAINS] = {{0}};
        for (int t = 0; t < terms; t++) {
#pragma GCC unroll 9
            for (int v = 0; v < CHAINS; v++)
                sum[v] += weight[t * spacing] * load(base + offset[t] + j + v * WIDTH);
        }
#pragma GCC unroll 9
        for (int v = 0; v < CHAINS; v++)
            store(out + j + v * WIDTH, sum[v]);
    }
    for (; j < width; j += WIDTH) {
        const size_t count = width - j < WIDTH ? width - j : WIDTH;
        Vector sum[4] = {{0}};
        int t = 0;
        for (; t + 4 <= terms; t += 4) {
#pragma GCC unroll 4
            for (int s = 0; s < 4; s++)
                sum[s] += weight[(t + s) * spacing] * load_part(base + offset[t + s] + j, count);
        }
        for (; t < terms; t++)
            sum[0] += weight[t * spacing] * load_part(base + offset[t] + j, count);
        store_part(out + j, count, (sum[0] + sum[1]) + (sum[2] + sum[3]));
    }
}

/* By recurrence, which stays valid just outside [-1, 1]. */
static void chebyshev_basis(int n, double centre, double scale, const double *x, Lanes *basis,
                            Lanes *slope) {
    for (int j = 0; j < LANES; j += TILE_WIDTH) {
        Vector t[TILE_VECTORS], before[TILE_VECTORS], now[TILE_VECTORS], slope_before[TILE_VECTORS],
            slope_now[TILE_VECTORS];
        EACH_VECTOR(v) {
            before[v] = t[v] = scale * (load(x + j + v * WIDTH) - centre); /* T_-1 = T_1 */
            now[v] = splat(1);
            slope_before[v] = splat(scale);
            slope_now[v] = splat(0);
        }
        for (int l = 0; l < n; l++) {
            EACH_VECTOR(v) {
                store(basis[l] + j + v * WIDTH, now[v]);
                if (slope) {
                    store(slope[l] + j + v * WIDTH, slope_now[v]);
                    const Vector slope_next =
                        (t[v] + t[v]) * slope_now[v] + (2 * scale * now[v] - slope_before[v]);
                    slope_before[v] = slope_now[v];
                    slope_now[v] = slope_next;
                }
                const Vector next = (t[v] + t[v]) * now[v] - before[v];
                before[v] = now[v];
                now[v] = next;
            }
        }
    }
}

static void spline_basis(int cells, double start, double scale, const double *x, int *cell,
                         Lanes *basis) {
    for (int j = 0; j < LANES; j += WIDTH) {
        const Vector at = scale * (load(x + j) - start);
        const Vector inside =
            choose(at > 0, choose(at < cells - 1.0, at, splat(cells - 1)), splat(0));
        const Integers whole = __builtin_convertvector(inside, Integers);
        const Vector t = at - __builtin_convertvector(whole, Vector), s = 1 - t;
        *(Integers *)(cell + j) = whole;
        store(basis[0] + j, s * s * s * (1.0 / 6));
        store(basis[1] + j, t * t * (0.5 * t - 1) + 2.0 / 3);
        store(basis[2] + j, s * s * (0.5 * s - 1) + 2.0 / 3);
        store(basis[3] + j, t * t * t * (1.0 / 6));
    }
}

static void outer(int na, const Lanes *a, int nb, const Lanes *b, Lanes *out) {
    for (int j = 0; j < LANES; j += TILE_WIDTH) {
        for (int i = 0; i < na; i++) {
            Vector factor[TILE_VECTORS];
            EACH_VECTOR(v)
                factor[v] = load(a[i] + j + v * WIDTH);
            for (int l = 0; l < nb; l++) {
                EACH_VECTOR(v)
                    store(out[i * nb + l] + j + v * WIDTH, factor[v] * load(b[l] + j + v * WIDTH));
            }
        }
    }
}

static void reduce(size_t rows, int n, const Lanes *in, const Lanes *basis, Lanes *out) {
    for (size_t r = 0; r < rows; r++, in += n) {
        for (int j = 0; j < LANES; j += TILE_WIDTH) {
            Vector sum[TILE_VECTORS] = {{0}};
            for (int l = 0; l < n; l++) {
                EACH_VECTOR(v)
                    sum[v] += load(in[l] + j + v * WIDTH) * load(basis[l] + j + v * WIDTH);
            }
            EACH_VECTOR(v)
                store(out[r] + j + v * WIDTH, sum[v]);
        }
    }
}

/* Clenshaw's recurrence for the tile of lanes that starts at j. */
INLINE void clenshaw(int n, const Lanes *coefficients, int j, const Vector *t, Vector *out) {
    Vector b1[TILE_VECTORS] = {{0}}, b2[TILE_VECTORS] = {{0}};
    for (int l = n - 1; l >= 1; l--) {
        EACH_VECTOR(v) {
            const Vector b0 =
                (t[v] + t[v]) * b1[v] + (load(coefficients[l] + j + v * WIDTH) - b2[v]);
            b2[v] = b1[v];
            b1[v] = b0;
        }
    }
    EACH_VECTOR(v)
        out[v] = t[v] * b1[v] + (load(coefficients[0] + j + v * WIDTH) - b2[v]);
}

static void series(int n, const Lanes *coefficients, double centre, double scale, int points,
                   const Lanes *x, Lanes *out) {
    for (int p = 0; p < points; p++) {
        for (int j = 0; j < LANES; j += TILE_WIDTH) {
            Vector t[TILE_VECTORS], value[TILE_VECTORS];
            EACH_VECTOR(v)
                t[v] = scale * (load(x[p] + j + v * WIDTH) - centre);
            clenshaw(n, coefficients, j, t, value);
            EACH_VECTOR(v)
                store(out[p] + j + v * WIDTH, value[v]);
        }
    }
}

/* q_(l-1) = q_(l+1) + 2 l p_l, with q_0 halved. `out` gets n terms, the last of them zero. */
INLINE void differentiate(int n, const Lanes *in, Lanes *out) {
    for (int j = 0; j < LANES; j += WIDTH) {
        Vector above = {0}, here = {0};
        for (int l = n - 1; l >= 1; l--) {
            store(out[l] + j, here);
            const Vector below = above + 2.0 * l * load(in[l] + j);
            above = here;
            here = below;
        }
        store(out[0] + j, 0.5 * here);
    }
}

/* Newton's method on the slope, kept inside a shrinking bracket. A lane that has converged is
 * frozen, so that its result does not depend on its neighbours. */
INLINE void climb(int n, const Lanes *first, const Lanes *second, int j, Vector *t) {
    Vector low[TILE_VECTORS], high[TILE_VECTORS];
    Mask moving[TILE_VECTORS];
    EACH_VECTOR(v) {
        low[v] = splat(-3); /* outside the interval: an end is tried before it bounds anything */
        high[v] = splat(3);
        moving[v] = low[v] < high[v];
    }
    for (int iteration = 0; iteration < 60; iteration++) {
        Vector slope[TILE_VECTORS], curvature[TILE_VECTORS];
        clenshaw(n - 1, first, j, t, slope);
        clenshaw(n - 2, second, j, t, curvature);
        Mask unfinished = {0};
        EACH_VECTOR(v) {
            low[v] = choose(slope[v] > 0, t[v], low[v]);
            high[v] = choose(slope[v] < 0, t[v], high[v]);
            Vector next = t[v] - slope[v] / curvature[v];
            const Mask safe = (curvature[v] < 0) & (next >= low[v]) & (next <= high[v]);
            next = choose(safe, next, 0.5 * (low[v] + high[v]));
            next = choose(next > 1, splat(1), choose(next < -1, splat(-1), next));
            const Vector change = next - t[v];
            t[v] = choose(moving[v], next, t[v]);
            moving[v] &= change * change > 1e-16;
            unfinished |= moving[v];
        }
        if (!any(unfinished))
            break;
    }
}

static void maximise(int n, const Lanes *coefficients, double *t, double *best) {
    _Alignas(64) Lanes first[MAX_DEGREE + 1], second[MAX_DEGREE + 1];
    differentiate(n, coefficients, first);
    differentiate(n - 1, first, second);
    for (int j = 0; j < LANES; j += TILE_WIDTH) {
        Vector at[TILE_VECTORS], value[TILE_VECTORS];
        EACH_VECTOR(v)
            at[v] = load(t + j + v * WIDTH);
        climb(n, first, second, j, at);
        clenshaw(n, coefficients, j, at, value);
        EACH_VECTOR(v) {
            Vector even = {0}, odd = {0};
            for (int l = 0; l < n; l += 2)
                even += load(coefficients[l] + j + v * WIDTH);
            for (int l = 1; l < n; l += 2)
                odd += load(coefficients[l] + j + v * WIDTH);
            const Vector end = choose(odd > 0, splat(1), splat(-1));
            const Vector at_end = even + end * odd;
            const Mask better = at_end > value[v];
            store(t + j + v * WIDTH, choose(better, end, at[v]));
            store(best + j + v * WIDTH, choose(better, at_end, value[v]));
        }
    }
}

extern const Kernels KERNELS_SYMBOL;

const Kernels KERNELS_SYMBOL = {
    .name = KERNELS_NAME,
    .matmul = matmul,
    .matmul_each = matmul_each,
    .mirrored_each = mirrored_each,
    .substitute_plane = substitute_plane,
    .dot = dot,
    .largest = largest,
    .combine = combine,
    .multiply_add = multiply_add,
    .multiply_add_all = multiply_add_all,
    .dots = dots,
    .subtract_rows = subtract_rows,
    .sum_rows = sum_rows,
    .chebyshev_basis = chebyshev_basis,
    .spline_basis = spline_basis,
    .outer = outer,
    .reduce = reduce,
    .series = series,
    .maximise = maximise,
};
