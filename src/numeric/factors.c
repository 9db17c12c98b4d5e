#include "numeric/factors.h"

#include <klu.h>
#include <math.h>
#include <stdlib.h>

/* The matrix is held by rows, which KLU takes for the columns of its transpose. */
struct Factors {
    const BlockMatrix *matrix;
    bool complete;
    int size, *start, *index;
    double *entry, work;
    int *diagonal, *place; /* for incomplete factors; a place is one more than an entry's number */
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
    Pool pool;
};

Factors *factors_create(const BlockMatrix *matrix, bool complete) {
    Factors *factors = malloc(sizeof *factors);
    if (!factors)
        return NULL;
    *factors = (Factors){matrix, complete, matrix->rows * matrix->order};
    const size_t size = (size_t)factors->size,
                 entries = size * (size_t)matrix->width * (size_t)matrix->order;
    factors->start = pool_take(&factors->pool, size + 1, sizeof(int));
    factors->index = pool_take(&factors->pool, entries, sizeof(int));
    factors->entry = pool_doubles(&factors->pool, entries);
    factors->diagonal = pool_take(&factors->pool, size, sizeof(int));
    factors->place = pool_take(&factors->pool, size, sizeof(int));
    klu_defaults(&factors->common);
    factors->common.btf = 0;
    factors->common.tol = 1e-5; /* leaving the diagonal costs fill, and GMRES mends a weak pivot */
    if (!factors->pool.failed)
        return factors;
    factors_destroy(factors);
    return NULL;
}

void factors_destroy(Factors *factors) {
    if (!factors)
        return;
    klu_free_numeric(&factors->numeric, &factors->common);
    klu_free_symbolic(&factors->symbolic, &factors->common);
    pool_finish(&factors->pool);
    free(factors);
}

/* Returns whether the pattern changed. */
static bool gather(Factors *factors, double shift) {
    const BlockMatrix *matrix = factors->matrix;
    const int n = matrix->order;
    bool changed = false;
    for (int r = 0, count = 0; r < factors->size; r++) {
        const size_t first = (size_t)(r / n) * (size_t)matrix->width;
        for (size_t e = first; e < first + (size_t)matrix->length[r / n]; e++) {
            for (int j = 0; j < n; j++, count++) {
                const int column = matrix->column[e] * n + j;
                changed |= factors->index[count] != column;
                factors->index[count] = column;
                factors->entry[count] =
                    matrix->block[(e * n + r % n) * n + j] - (column == r ? shift : 0);
                factors->diagonal[r] = column == r ? count : factors->diagonal[r];
            }
        }
        changed |= factors->start[r + 1] != count;
        factors->start[r + 1] = count;
    }
    return changed;
}

static bool factor_completely(Factors *f, bool new_pattern) {
    klu_free_numeric(&f->numeric, &f->common);
    if (new_pattern || !f->symbolic) {
        klu_free_symbolic(&f->symbolic, &f->common);
        f->symbolic = klu_analyze(f->size, f->start, f->index, &f->common);
    }
    if (f->symbolic)
        f->numeric = klu_factor(f->start, f->index, f->entry, f->symbolic, &f->common);
    if (f->numeric && klu_flops(f->symbolic, f->numeric, &f->common))
        f->work += f->common.flops;
    return f->numeric != NULL;
}

static bool factor_incompletely(Factors *f) {
    bool regular = true;
    for (int r = 0; r < f->size; r++) {
        for (int e = f->start[r]; e < f->start[r + 1]; e++)
            f->place[f->index[e]] = e + 1;
        for (int e = f->start[r]; e < f->diagonal[r]; e++) {
            const int pivot = f->index[e];
            f->entry[e] /= f->entry[f->diagonal[pivot]];
            for (int above = f->diagonal[pivot] + 1; above < f->start[pivot + 1]; above++)
                if (f->place[f->index[above]])
                    f->entry[f->place[f->index[above]] - 1] -= f->entry[e] * f->entry[above];
        }
        for (int e = f->start[r]; e < f->start[r + 1]; e++)
            f->place[f->index[e]] = 0;
        regular &= isfinite(1 / f->entry[f->diagonal[r]]);
    }
    return regular;
}

bool factors_update(Factors *factors, double shift) {
    const bool new_pattern = gather(factors, shift);
    return factors->complete ? factor_completely(factors, new_pattern)
                             : factor_incompletely(factors);
}

void factors_solve(Factors *f, double *x) {
    if (f->complete) {
        klu_tsolve(f->symbolic, f->numeric, f->size, 1, x, &f->common);
        f->work += 2.0 * (f->numeric->lnz + f->numeric->unz);
        return;
    }
    for (int r = 0; r < f->size; r++)
        for (int e = f->start[r]; e < f->diagonal[r]; e++)
            x[r] -= f->entry[e] * x[f->index[e]];
    for (int r = f->size - 1; r >= 0; r--) {
        for (int e = f->diagonal[r] + 1; e < f->start[r + 1]; e++)
            x[r] -= f->entry[e] * x[f->index[e]];
        x[r] /= f->entry[f->diagonal[r]];
    }
    f->work += 2.0 * f->start[f->size];
}

double factors_work(const Factors *factors) {
    return factors->work;
}
