/* Tensor-product Chebyshev polynomials on Lobatto nodes. */
#include <string.h>

#include "approx/chebyshev.h"
#include "approx/contraction.h"
#include "approx/grid.h"
#include "approx/kernels.h"
#include "approx/transform.h"

/* On shorter axes a small matrix gives the same transform faster than FFTW does. */
enum { SHORTEST_FFT_AXIS = 49 };

typedef struct {
    Space space;
    AxisMap analysis[MAX_DIMS], synthesis[MAX_DIMS], slope[MAX_DIMS];
    size_t inner[MAX_DIMS]; /* the stride of each axis */
    Transform *transform;
} Tensor;

static void fit(const Space *space, const double *values, double *coefficients, double *scratch) {
    const Tensor *tensor = (const Tensor *)space;
    if (tensor->transform) {
        memcpy(coefficients, values, space->nodes * sizeof(double));
        transform_apply(tensor->transform, coefficients);
    } else {
        grid_apply_all(space->box.dims, tensor->analysis, values, coefficients, scratch);
    }
}

static void synthesise(const Space *space, const double *coefficients, double *values,
                       double *scratch) {
    grid_apply_all(space->box.dims, ((const Tensor *)space)->synthesis, coefficients, values,
                   scratch);
}

static void differentiate(const Space *space, const double *values, size_t first, double *gradient,
                          size_t stride, double *scratch) {
    const Tensor *tensor = (const Tensor *)space;
    (void)scratch;
    for (int k = 0; k < space->box.dims; k++, gradient += stride) {
        const size_t n = (size_t)space->size[k], inner = tensor->inner[k];
        if (inner < space->slab) {
            grid_apply(&tensor->slope[k], space->slab / (n * inner), inner, values + first,
                       gradient);
            continue;
        }
        const size_t index = first / inner % n;
        size_t offset[MAX_DEGREE + 1];
        for (size_t l = 0; l < n; l++)
            offset[l] = l * inner;
        kernels()->sum_rows((int)n, tensor->slope[k].matrix + index * n, 1, offset,
                            values + first - index * inner, space->slab, gradient);
    }
}

/* A lone point is vectorised along the coefficients instead of across the lanes. */
static void evaluate_one(const Tensor *tensor, const double *coefficients, int lane, const Lanes *x,
                         double *value, Lanes *gradient, double *scratch) {
    const Space *space = &tensor->space;
    const Kernels *kernel = kernels();
    const double *in = coefficients;
    /* After axis k, `in` has a row for the value, then one for each slope from axis k down. */
    for (int k = 0; k < space->box.dims; k++) {
        const size_t n = (size_t)space->size[k], inner = tensor->inner[k];
        const double scale = 2 / box_width(&space->box, k);
        double basis[2 * (MAX_DEGREE + 1)];
        chebyshev_basis((int)n, scale * (x[k][lane] - box_centre(&space->box, k)), basis,
                        basis + n);
        double *out = scratch + (k % 2 ? space->nodes : 0);
        kernel->matmul(gradient ? 2 : 1, inner, n, basis, in, out);
        if (gradient)
            kernel->matmul_each((size_t)k, 1, inner, n, basis, in + n * inner, out + 2 * inner);
        in = out;
    }
    value[lane] = in[0];
    for (int k = 0; gradient && k < space->box.dims; k++)
        gradient[k][lane] = in[space->box.dims - k] * 2 / box_width(&space->box, k);
}

/* Sets up a contraction over every axis but `skipped`; returns the scratch that is left. */
static Lanes *prepare(const Space *space, const Lanes *x, int skipped, Contraction *job,
                      Lanes *scratch) {
    job->dims = 0;
    for (int k = 0; k < space->box.dims; k++) {
        if (k == skipped)
            continue;
        const int n = space->size[k];
        kernels()->chebyshev_basis(n, box_centre(&space->box, k), 2 / box_width(&space->box, k),
                                   x[k], scratch, job->gradient ? scratch + n : NULL);
        job->size[job->dims] = n;
        job->basis[job->dims] = scratch;
        job->slope[job->dims++] = scratch + n;
        scratch += job->gradient ? 2 * n : n;
    }
    return scratch;
}

static void evaluate(const Space *space, const double *coefficients, int count, const Lanes *x,
                     double *value, Lanes *gradient, double *scratch) {
    if (count <= 4) {
        for (int lane = 0; lane < count; lane++)
            evaluate_one((const Tensor *)space, coefficients, lane, x, value, gradient, scratch);
        return;
    }
    Contraction job;
    job.gradient = gradient != NULL;
    Lanes *out = prepare(space, x, -1, &job, (Lanes *)scratch);
    contract(&job, 1, coefficients, out, out + 1 + space->box.dims);
    memcpy(value, out[0], sizeof(Lanes));
    if (gradient)
        memcpy(gradient, out + 1, (size_t)space->box.dims * sizeof(Lanes));
}

/* Moves the axis to the front. */
static void arrange(const Space *space, const double *coefficients, int axis, double *arranged) {
    grid_move_axis(grid_product(space->size, 0, axis), (size_t)space->size[axis],
                   ((const Tensor *)space)->inner[axis], true, coefficients, arranged);
}

/* Contracts the other axes once, leaving each point a series in one variable. */
static void evaluate_lines(const Space *space, const double *arranged, int axis, int count,
                           const Lanes *x, int points, const Lanes *position, Lanes *values,
                           double *scratch) {
    const int n = space->size[axis];
    Contraction job;
    job.gradient = false;
    (void)count;
    Lanes *line = prepare(space, x, axis, &job, (Lanes *)scratch);
    if (job.dims == 0)
        lanes_load(n, arranged, 1, 1, line);
    else
        contract(&job, (size_t)n, arranged, line, line + n);
    kernels()->series(n, line, box_centre(&space->box, axis), 2 / box_width(&space->box, axis),
                      points, position, values);
}

static void substitute_line(int n, const double *triangle, double shift, double *z) {
    double line[MAX_DEGREE + 1];
    for (int i = n - 1; i >= 0; i--) {
        double rest = z[i];
        for (int l = n - 1; l > i; l--)
            rest -= triangle[i * n + l] * line[l];
        z[i] = line[i] = rest * (1 / (shift + triangle[i * n + i]));
    }
}

/* Back-substitution along one axis; each slab is the same problem in the axes that follow. */
static void substitute(const Tensor *tensor, const double *const *triangle, int axis, double shift,
                       double *z) {
    const int n = tensor->space.size[axis];
    const size_t inner = tensor->inner[axis];
    if (inner == 1) {
        substitute_line(n, triangle[axis], shift, z);
        return;
    }
    if (axis == tensor->space.box.dims - 2 && inner == (size_t)n && n >= SHORTEST_UNROLLED &&
        n <= LONGEST_UNROLLED) {
        kernels()->substitute_plane(n, triangle[axis], triangle[axis + 1], shift, z);
        return;
    }
    double weight[MAX_DEGREE + 1];
    size_t offset[MAX_DEGREE + 1];
    for (int i = n - 1; i >= 0; i--) {
        const double *row = triangle[axis] + i * n;
        for (int l = i; l < n; l++) {
            weight[l - i] = l == i ? 1 : -row[l];
            offset[l - i] = (size_t)l * inner;
        }
        kernels()->sum_rows(n - i, weight, 1, offset, z, inner, z + (size_t)i * inner);
        substitute(tensor, triangle, axis + 1, shift + row[i], z + (size_t)i * inner);
    }
}

static void solve_triangular(const Space *space, const double *const *triangle, double shift,
                             double *coefficients) {
    substitute((const Tensor *)space, triangle, 0, shift, coefficients);
}

static void indices(const Space *space, size_t coefficient, int *index) {
    for (int k = space->box.dims - 1; k >= 0; k--) {
        index[k] = (int)(coefficient % (size_t)space->size[k]);
        coefficient /= (size_t)space->size[k];
    }
}

static void finish(Space *space) {
    transform_destroy(((Tensor *)space)->transform);
}

static const SpaceOps TENSOR_OPS = {
    .fit = fit,
    .evaluate = evaluate,
    .finish = finish,
    .arrange = arrange,
    .evaluate_lines = evaluate_lines,
    .synthesise = synthesise,
    .differentiate = differentiate,
    .solve_triangular = solve_triangular,
    .indices = indices,
};

static void build_map(AxisMap *map, int n, void (*fill)(int, double *), Mirror mirror, double scale,
                      Pool *pool) {
    if (axis_map_init(map, n, n, pool)) {
        fill(n, map->matrix);
        axis_map_complete(map, scale);
        axis_map_mirror(map, mirror, pool);
    }
}

Space *tensor_create(const Box *box, const int *degree) {
    Tensor *tensor = space_allocate(sizeof *tensor, &TENSOR_OPS, box);
    if (!tensor)
        return NULL;
    Space *space = &tensor->space;
    int shortest = MAX_DEGREE + 1;
    size_t lanes = contraction_scratch(box->dims) + 1 + (size_t)box->dims;
    for (int k = 0; k < box->dims; k++) {
        const int n = space->size[k] = degree[k] + 1;
        shortest = min_int(shortest, n);
        lanes += 2 * (size_t)n;
        build_map(&tensor->analysis[k], n, chebyshev_analysis_matrix, MIRROR_ANALYSIS, 1,
                  &space->pool);
        build_map(&tensor->synthesis[k], n, chebyshev_synthesis_matrix, MIRROR_SYNTHESIS, 1,
                  &space->pool);
        build_map(&tensor->slope[k], n, chebyshev_differentiation_matrix, MIRROR_SLOPE,
                  2 / box_width(box, k), &space->pool);
    }
    for (int k = 0; k < box->dims; k++)
        tensor->inner[k] = grid_product(space->size, k + 1, box->dims);
    grid_place_nodes(space, chebyshev_node);
    space->coefficients = space->slab = space->nodes;
    for (int k = 0; space->slab > 3 * CACHED_DOUBLES; k++)
        space->slab = tensor->inner[k];
    space->scratch = 2 * space->nodes + lanes * LANES;
    if (shortest >= SHORTEST_FFT_AXIS && !space->pool.failed) {
        tensor->transform = transform_create(box->dims, space->size, 1);
        space->pool.failed = !tensor->transform;
    }
    return space_checked(space);
}
