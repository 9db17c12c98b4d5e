/* Tensor-product cubic splines with not-a-knot ends on a uniform grid, in the B-spline basis. */
#include <string.h>

#include "approx/grid.h"
#include "approx/kernels.h"
#include "approx/linear.h"

typedef struct {
    Space space;
    int length[MAX_DIMS]; /* coefficients along each axis: two more than nodes */
    AxisMap analysis[MAX_DIMS];
    int terms; /* 4^(dims - 1): the rows that a point touches */
    /* For coefficients with an axis moved last: the other axes' strides, and those rows' offsets.
     */
    size_t stride[MAX_DIMS][MAX_DIMS], *offset[MAX_DIMS];
} Spline;

static double cells_per_unit(const Space *space, int axis) {
    return (space->size[axis] - 1) / box_width(&space->box, axis);
}

static void locate(const Space *space, int axis, bool slope, const double *x, int *cell,
                   Lanes *basis) {
    const double scale = cells_per_unit(space, axis), start = space->box.lower[axis];
    kernels()->spline_basis(space->size[axis] - 1, start, scale, x, cell, basis);
    for (int j = 0; slope && j < LANES; j++) {
        const double t = scale * (x[j] - start) - cell[j], s = 1 - t;
        basis[0][j] = -scale * s * s / 2;
        basis[1][j] = scale * t * (1.5 * t - 2);
        basis[2][j] = -scale * s * (1.5 * s - 2);
        basis[3][j] = scale * t * t / 2;
    }
}

/* Sums the rows around each point over every axis but `axis`, then evaluates the spline of one
 * variable that is left. Differentiates along `slope_axis`, unless that is -1. */
static void along_lines(const Spline *spline, const double *arranged, int axis, int slope_axis,
                        int count, const Lanes *x, int points, const Lanes *position, Lanes *values,
                        double *scratch) {
    const Space *space = &spline->space;
    const Kernels *kernel = kernels();
    Lanes *weight = (Lanes *)scratch, *spare = weight + spline->terms,
          *basis = spare + spline->terms;
    int cell[MAX_DEGREE + 1][LANES];
    size_t corner[LANES] = {0};
    for (int j = 0; j < LANES; j++)
        weight[0][j] = 1;
    for (int k = 0, terms = 1; k < space->box.dims; k++) {
        if (k == axis)
            continue;
        locate(space, k, k == slope_axis, x[k], cell[0], basis);
        for (int j = 0; j < LANES; j++)
            corner[j] += (size_t)cell[0][j] * spline->stride[axis][k];
        kernel->outer(terms, weight, 4, basis, spare);
        Lanes *product = spare;
        spare = weight;
        weight = product;
        terms *= 4;
    }
    int first[LANES], last[LANES];
    for (int p = 0; p < points; p++) {
        locate(space, axis, axis == slope_axis, position[p], cell[p], basis + 4 * p);
        for (int j = 0; j < LANES; j++) {
            first[j] = p ? min_int(first[j], cell[p][j]) : cell[p][j];
            last[j] = p ? max_int(last[j], cell[p][j]) : cell[p][j];
        }
    }
    /* All lines first: reading one straight after its masked store would stall. */
    double(*line)[MAX_ORDER] = (double(*)[MAX_ORDER])(basis + 4 * points);
    for (int j = 0; j < count && points > 0; j++)
        kernel->sum_rows(spline->terms, weight[0] + j, LANES, spline->offset[axis],
                         arranged + corner[j] + first[j], (size_t)(last[j] - first[j]) + 4,
                         line[j]);
    for (int p = 0; p < points; p++, basis += 4) {
        for (int j = 0; j < count; j++) {
            const double *near = line[j] + cell[p][j] - first[j];
            values[p][j] = (near[0] * basis[0][j] + near[1] * basis[1][j]) +
                           (near[2] * basis[2][j] + near[3] * basis[3][j]);
        }
        for (int j = count; j < LANES; j++)
            values[p][j] = values[p][count - 1];
    }
}

static void evaluate(const Space *space, const double *coefficients, int count, const Lanes *x,
                     double *value, Lanes *gradient, double *scratch) {
    const int last = space->box.dims - 1;
    for (int k = -1; k <= (gradient ? last : -1); k++)
        along_lines((const Spline *)space, coefficients, last, k, count, x, 1, x + last,
                    k < 0 ? (Lanes *)value : gradient + k, scratch);
}

static void evaluate_lines(const Space *space, const double *arranged, int axis, int count,
                           const Lanes *x, int points, const Lanes *position, Lanes *values,
                           double *scratch) {
    along_lines((const Spline *)space, arranged, axis, -1, count, x, points, position, values,
                scratch);
}

static void arrange(const Space *space, const double *coefficients, int axis, double *arranged) {
    const int *length = ((const Spline *)space)->length;
    grid_move_axis(grid_product(length, 0, axis), (size_t)length[axis],
                   grid_product(length, axis + 1, space->box.dims), false, coefficients, arranged);
}

static void fit(const Space *space, const double *values, double *coefficients, double *scratch) {
    grid_apply_all(space->box.dims, ((const Spline *)space)->analysis, values, coefficients,
                   scratch);
}

static const SpaceOps SPLINE_OPS = {
    .fit = fit, .evaluate = evaluate, .arrange = arrange, .evaluate_lines = evaluate_lines};

/* Interpolation at n nodes, and no jump in the third derivative at the second and the last but
 * one. With three nodes those are the same node, and the spline is a parabola. */
static bool build_analysis(AxisMap *map, int n, Pool *pool) {
    static const double at_node[] = {1.0 / 6, 2.0 / 3, 1.0 / 6};
    static const double jump[] = {1, -4, 6, -4, 1}, third_derivative[] = {-1, 3, -3, 1};
    const int m = n + 2, span = n > 3 ? 5 : 4;
    double *system = pool_doubles(pool, (size_t)m * (size_t)m);
    if (!axis_map_init(map, m, n, pool))
        return false;
    for (int i = 0; i < n; i++) {
        memcpy(system + i * m + i, at_node, sizeof at_node);
        map->matrix[i * n + i] = 1;
    }
    for (int l = 0; l < span; l++)
        system[n * m + l] = system[m * m - span + l] = n > 3 ? jump[l] : third_derivative[l];
    const bool solved = linear_solve(m, system, n, map->matrix);
    axis_map_complete(map, 1);
    return solved;
}

static void build_offsets(Spline *spline, int axis) {
    size_t *offset = spline->offset[axis] =
        pool_take(&spline->space.pool, (size_t)spline->terms, sizeof(size_t));
    size_t stride = (size_t)spline->length[axis];
    for (int k = spline->space.box.dims - 1, period = 1; offset && k >= 0; k--) {
        if (k == axis)
            continue;
        spline->stride[axis][k] = stride;
        for (int t = 0; t < spline->terms; t++)
            offset[t] += (size_t)(t / period % 4) * stride;
        stride *= (size_t)spline->length[k];
        period *= 4;
    }
}

static double uniform_node(int size, int index) {
    return 2.0 * index / (size - 1) - 1;
}

Space *spline_create(const Box *box, const int *intervals) {
    Spline *spline = space_allocate(sizeof *spline, &SPLINE_OPS, box);
    if (!spline)
        return NULL;
    Space *space = &spline->space;
    spline->terms = 1 << 2 * (box->dims - 1);
    for (int k = 0; k < box->dims; k++) {
        space->size[k] = intervals[k] + 1;
        spline->length[k] = intervals[k] + 3;
        space->pool.failed |= !build_analysis(&spline->analysis[k], space->size[k], &space->pool);
    }
    for (int k = 0; k < box->dims; k++)
        build_offsets(spline, k);
    grid_place_nodes(space, uniform_node);
    space->coefficients = grid_product(spline->length, 0, box->dims);
    space->scratch = space->coefficients + (2 * (size_t)spline->terms + 5 * MAX_ORDER) * LANES;
    return space_checked(space);
}
