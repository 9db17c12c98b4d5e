#include "numeric/sparse_system.h"

#include <klu.h>
#include <math.h>
#include <stdlib.h>

#include "base/pool.h"

/* KLU takes columns, so it sees the transpose. */
struct SparseSystem {
    int order, row, count, room;
    int *start, *column, *place; /* place: where each column was last written */
    double *value;
    bool spoilt;
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
    Pool pool;
};

SparseSystem *sparse_system_create(int order) {
    SparseSystem *system = calloc(1, sizeof *system);
    if (!system)
        return NULL;
    system->order = order;
    system->start = pool_take(&system->pool, (size_t)order + 1, sizeof(int));
    system->place = pool_take(&system->pool, (size_t)order, sizeof(int));
    klu_defaults(&system->common);
    system->common.tol = 0.01;
    system->common.btf = 0;
    if (!system->pool.failed)
        return system;
    sparse_system_destroy(system);
    return NULL;
}

static void forget_factors(SparseSystem *system) {
    klu_free_numeric(&system->numeric, &system->common);
    klu_free_symbolic(&system->symbolic, &system->common);
}

void sparse_system_destroy(SparseSystem *system) {
    if (!system)
        return;
    forget_factors(system);
    free(system->column);
    free(system->value);
    pool_finish(&system->pool);
    free(system);
}

static bool grow(SparseSystem *system) {
    enum { MOST_ENTRIES = 1 << 26 };
    if (system->room > MOST_ENTRIES)
        return false;
    const size_t room = 2 * (size_t)system->room + 1024;
    int *column = realloc(system->column, room * sizeof(int));
    system->column = column ? column : system->column;
    double *value = realloc(system->value, room * sizeof(double));
    system->value = value ? value : system->value;
    system->room = column && value ? (int)room : system->room;
    return column && value;
}

void sparse_system_add(SparseSystem *system, int column, double value) {
    if (value == 0)
        return;
    const int place = system->place[column];
    if (!isfinite(value) || (system->count == system->room && !grow(system))) {
        system->spoilt = true;
    } else if (place >= system->start[system->row] && place < system->count &&
               system->column[place] == column) {
        system->value[place] += value;
    } else {
        system->place[column] = system->count;
        system->column[system->count] = column;
        system->value[system->count++] = value;
    }
}

void sparse_system_end_row(SparseSystem *system) {
    system->start[++system->row] = system->count;
    if (system->row == system->order)
        system->row = system->count = 0;
}

bool sparse_system_factor(SparseSystem *system) {
    forget_factors(system);
    if (!system->spoilt && system->value)
        system->symbolic =
            klu_analyze(system->order, system->start, system->column, &system->common);
    if (system->symbolic)
        system->numeric = klu_factor(system->start, system->column, system->value, system->symbolic,
                                     &system->common);
    system->spoilt = false;
    return system->numeric != NULL;
}

void sparse_system_solve(SparseSystem *system, double *x) {
    klu_tsolve(system->symbolic, system->numeric, system->order, 1, x, &system->common);
}
