/* Bartels-Stewart on one Schur form. LAPACK's dtrsyl takes one equation at a time and is not
 * vectorised; here the equations lie side by side, unknown[i][j][equation]. */
#include "numeric/lyapunov.h"

#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"

void lyapunov_init(Lyapunov *solver, int n, int count, Pool *pool) {
    const size_t square = (size_t)n * (size_t)n;
    *solver = (Lyapunov){
        .n = n,
        .count = count,
        .t = pool_doubles(pool, square),
        .u = pool_doubles(pool, square),
        .u_transposed = pool_doubles(pool, square),
        .unknown = pool_doubles(pool, square * (size_t)count),
        .work = pool_doubles(pool, square * (size_t)count),
    };
}

bool lyapunov_begin(Lyapunov *solver, const double *a) {
    const int n = solver->n;
    if (!linear_schur(n, a, solver->t, solver->u))
        return false;
    linear_transpose(n, n, solver->u, solver->u_transposed);
    memset(solver->work, 0, (size_t)(n * n * solver->count) * sizeof(double));
    for (int i = 0; i < n; i++)
        if (!(solver->t[i * n + i] < 0))
            return false;
    return true;
}

void lyapunov_add(Lyapunov *solver, int equation, double weight, const double *v, const double *w) {
    const int n = solver->n;
    double rotated_v[MAX_ORDER], rotated_w[MAX_ORDER];
    linear_multiply(1, n, n, v, solver->u, rotated_v);
    linear_multiply(1, n, n, w, solver->u, rotated_w);
    for (int i = 0; i < n; i++) {
        double *row = solver->work + (equation * n + i) * n;
        kernels()->combine((size_t)n, 1, row, -weight / 2 * rotated_v[i], rotated_w, row);
        kernels()->combine((size_t)n, 1, row, -weight / 2 * rotated_w[i], rotated_v, row);
    }
}

void lyapunov_load(Lyapunov *solver, const double *q) {
    const int n = solver->n;
    for (int e = 0; e < solver->count; e++) {
        double *work = solver->work + e * n * n;
        linear_multiply(n, n, n, solver->u_transposed, q + e * n * n, solver->unknown);
        linear_multiply(n, n, n, solver->unknown, solver->u, work);
        kernels()->combine((size_t)n * (size_t)n, -1, work, 0, work, work);
    }
}

static int block_size(const Lyapunov *solver, int i) {
    return i + 1 < solver->n && solver->t[(i + 1) * solver->n + i] != 0 ? 2 : 1;
}

/* base[target] -= sum over k < known of t[k][target] base[k], on rows `stride` apart. */
static void eliminate(const Lyapunov *solver, int known, int target, double *base, size_t stride,
                      size_t width) {
    double weight[MAX_ORDER + 1];
    size_t offset[MAX_ORDER + 1];
    for (int k = 0; k <= known; k++) {
        weight[k] = k < known ? -solver->t[k * solver->n + target] : 1;
        offset[k] = (size_t)(k < known ? k : target) * stride;
    }
    kernels()->sum_rows(known + 1, weight, 1, offset, base, width, base + (size_t)target * stride);
}

/* Solves t_ii' X + X t_jj = X for the block at (i, j), in every equation. */
static bool solve_block(const Lyapunov *solver, int i, int rows, int j, int columns) {
    const int n = solver->n, count = solver->count, size = rows * columns;
    const double *t = solver->t;
    double *corner = solver->unknown + (i * n + j) * count;
    if (size == 1) {
        kernels()->combine((size_t)count, 1 / (t[i * n + i] + t[j * n + j]), corner, 0, corner,
                           corner);
        return true;
    }
    double system[16] = {0}, inverse[16], known[4 * MAX_DIMS];
    for (int e = 0; e < size; e++) {
        const int r = e / columns, c = e % columns;
        for (int k = 0; k < rows; k++)
            system[e * size + k * columns + c] += t[(i + k) * n + i + r];
        for (int k = 0; k < columns; k++)
            system[e * size + r * columns + k] += t[(j + k) * n + j + c];
        memcpy(known + e * count, corner + (r * n + c) * count, (size_t)count * sizeof(double));
    }
    if (!linear_invert(size, system, inverse))
        return false;
    for (int r = 0; r < rows; r++)
        linear_multiply(columns, count, size, inverse + r * columns * size, known,
                        corner + r * n * count);
    return true;
}

/* The blocks of rows i.. up to the diagonal; those left of it follow from symmetry. */
static bool solve_rows(const Lyapunov *solver, int i, int rows) {
    const int n = solver->n;
    const size_t count = (size_t)solver->count, row = (size_t)n * count;
    double *x = solver->unknown;
    for (int r = i; r < i + rows; r++) {
        for (int j = 0; j < i; j++)
            memcpy(x + r * row + j * count, x + j * row + r * count, count * sizeof(double));
        eliminate(solver, i, r, x + i * count, row, (size_t)(n - i) * count);
    }
    for (int j = i; j < n; j += block_size(solver, j)) {
        const int columns = block_size(solver, j);
        for (int e = 0; e < rows * columns; e++)
            eliminate(solver, j, j + e % columns, x + (i + e / columns) * row, count, count);
        if (!solve_block(solver, i, rows, j, columns))
            return false;
    }
    return true;
}

bool lyapunov_solve(Lyapunov *solver, double *solutions) {
    const int n = solver->n;
    linear_transpose(solver->count, n * n, solver->work, solver->unknown);
    for (int i = 0; i < n; i += block_size(solver, i))
        if (!solve_rows(solver, i, block_size(solver, i)))
            return false;
    linear_transpose(n * n, solver->count, solver->unknown, solver->work);
    for (int e = 0; e < solver->count; e++) {
        linear_multiply(n, n, n, solver->u, solver->work + e * n * n, solver->unknown);
        linear_multiply(n, n, n, solver->unknown, solver->u_transposed, solutions + e * n * n);
    }
    return true;
}
