/* The series is nested, one axis within another:
 *
 *     S_k(F, m) = sum over a <= m of  shift_k^a / a!  S_(k+1)(D_k^a F, m - a).
 *
 * The later axes act within ever smaller blocks of nodes, so most of the work stays in the cache.
 */
#include "method/collocation/taylor.h"

#include <string.h>

#include "approx/chebyshev.h"
#include "approx/kernels.h"

/* Blocks are not split below this many nodes. A term costs as much as so many coefficients do in an
 * evaluation. */
enum { SMALL_BLOCK = 1024, TERM_COST = 12, LEAST_USEFUL_ORDER = 4 };

/* The value, then the slope along each axis. */
typedef struct {
    double *row[1 + TAYLOR_MOST_DIMS];
} Sums;

int taylor_highest_order(const Space *space) {
    const int dims = space->box.dims;
    double nodes = 1, terms = 1;
    for (int k = 0; k < dims; k++)
        nodes *= space->box.logarithmic[k] ? 0 : space->size[k];
    int order = 0;
    for (; order < TAYLOR_MOST_ORDER; order++) {
        terms *= (dims + order + 1.0) / (order + 1);
        if (TERM_COST * terms > nodes)
            break;
    }
    return nodes == (double)space->nodes && dims <= TAYLOR_MOST_DIMS && order >= LEAST_USEFUL_ORDER
               ? order
               : 0;
}

static size_t piece_of(const Space *space, int axis, size_t count) {
    return count > SMALL_BLOCK ? count / (size_t)space->size[axis] : count;
}

void taylor_init(Taylor *taylor, const Space *space, int threads, Pool *pool) {
    const int dims = space->box.dims;
    *taylor = (Taylor){space, .highest = taylor_highest_order(space)};
    size_t count = space->nodes;
    for (int k = 0; k < dims; k++) {
        if (axis_map_init(&taylor->slope[k], space->size[k], space->size[k], pool)) {
            chebyshev_differentiation_matrix(space->size[k], taylor->slope[k].matrix);
            axis_map_complete(&taylor->slope[k], 2 / box_width(&space->box, k));
        }
        taylor->scratch_size +=
            (size_t)taylor->highest * count + (size_t)(dims - k) * piece_of(space, k, count);
        count = piece_of(space, k, count);
    }
    taylor->power = pool_doubles(pool, (size_t)taylor->highest * (size_t)dims * space->nodes);
    taylor->scratch = pool_doubles(pool, (size_t)threads * taylor->scratch_size);
}

static double *power_of(const Taylor *taylor, int axis, int a) {
    return taylor->power +
           (size_t)((a - 1) * taylor->space->box.dims + axis) * taylor->space->nodes;
}

void taylor_shift(const Taylor *taylor, int axis, double step, const double *rate) {
    const size_t nodes = taylor->space->nodes;
    double *shift = power_of(taylor, axis, 1);
    kernels()->combine(nodes, step, rate, 0, rate, shift);
    for (int a = 2; a <= taylor->order; a++) {
        const double *restrict lower = power_of(taylor, axis, a - 1), share = 1.0 / a;
        double *restrict power = power_of(taylor, axis, a);
        for (size_t j = 0; j < nodes; j++)
            power[j] = share * shift[j] * lower[j];
    }
}

/* Sets the value, and the slopes from `axis` on, for `count` nodes from `first`. `order` is above
 * 0. */
static void sum_from(const Taylor *taylor, int axis, int order, const double *field, size_t first,
                     size_t count, const Sums *out, double *scratch) {
    const Space *space = taylor->space;
    const Kernels *kernel = kernels();
    const int dims = space->box.dims;
    const size_t inner = grid_product(space->size, axis + 1, dims),
                 piece = piece_of(space, axis, count);
    const double *derivative[1 + TAYLOR_MOST_ORDER] = {field};
    for (int a = 1; a <= order; a++, scratch += count) {
        grid_apply(&taylor->slope[axis], count / (inner * (size_t)space->size[axis]), inner,
                   derivative[a - 1], scratch);
        derivative[a] = scratch;
    }
    Sums term = {{scratch}};
    for (int k = axis + 1; k < dims; k++)
        term.row[1 + k] = scratch += piece;
    scratch += piece;
    for (size_t at = 0; at < count; at += piece) {
        Sums own = {{out->row[0] + at}};
        for (int k = axis; k < dims; k++)
            own.row[1 + k] = out->row[1 + k] + at;
        if (axis + 1 < dims)
            sum_from(taylor, axis + 1, order, field + at, first + at, piece, &own, scratch);
        else
            memcpy(own.row[0], field + at, piece * sizeof(double));
        for (int a = 1; a <= order; a++) {
            const bool deeper = a < order && axis + 1 < dims;
            const double *value = deeper ? term.row[0] : derivative[a] + at,
                         *power = power_of(taylor, axis, a) + first + at;
            if (deeper)
                sum_from(taylor, axis + 1, order - a, derivative[a] + at, first + at, piece, &term,
                         scratch);
            kernel->multiply_add(piece, power, value, own.row[0]);
            if (a == 1)
                kernel->combine(piece, 1, value, 0, value, own.row[1 + axis]);
            else
                kernel->multiply_add(piece, power_of(taylor, axis, a - 1) + first + at, value,
                                     own.row[1 + axis]);
            for (int k = axis + 1; deeper && k < dims; k++)
                kernel->multiply_add(piece, power, term.row[1 + k], own.row[1 + k]);
        }
    }
}

void taylor_sum(const Taylor *taylor, const double *values, double *value, double *gradient,
                int thread) {
    const Space *space = taylor->space;
    Sums out = {{value}};
    for (int k = 0; k < space->box.dims; k++)
        out.row[1 + k] = gradient + (size_t)k * space->nodes;
    sum_from(taylor, 0, taylor->order, values, 0, space->nodes, &out,
             taylor->scratch + (size_t)thread * taylor->scratch_size);
}
