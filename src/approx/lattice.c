#include "approx/lattice.h"

typedef struct {
    Space space;
    bool smooth;
    int stride[MAX_LATTICE_DIMS];
    double start[MAX_LATTICE_DIMS], spacing[MAX_LATTICE_DIMS];
} Lattice;

/* Weights on `count` nodes from `first`, along one axis; slopes are per cell. */
typedef struct {
    int first, count;
    double weight[4], slope[4];
} Window;

double lattice_spacing(const Space *space, int axis) {
    return ((const Lattice *)space)->spacing[axis];
}

int lattice_stride(const Space *space, int axis) {
    return ((const Lattice *)space)->stride[axis];
}

double lattice_straighten(const Space *space, int axis, double x) {
    if (!space->box.logarithmic[axis])
        return x;
    const double spacing = lattice_spacing(space, axis),
                 start = ((const Lattice *)space)->start[axis];
    const Box *box = &space->box;
    const double z = start + spacing * floor((box_coordinate(box, axis, x) - start) / spacing),
                 node = box_state(box, axis, z), next = box_state(box, axis, z + spacing);
    return box_state(box, axis, z + spacing * (x - node) / (next - node));
}

/* A node beyond the face continues the quadratic through the three before it. */
static void fold(double *row, int ghost, int inward) {
    const double weight = row[ghost];
    row[ghost + inward] += 3 * weight;
    row[ghost + 2 * inward] -= 3 * weight;
    row[ghost + 3 * inward] += weight;
    row[ghost] = 0;
}

static Window cubic_window(int cells, int cell, double t, double beyond) {
    Window window = {cell - 1,
                     4,
                     {((2 - t) * t - 1) * t / 2, (3 * t - 5) * t * t / 2 + 1,
                      ((4 - 3 * t) * t + 1) * t / 2, (t - 1) * t * t / 2},
                     {((4 - 3 * t) * t - 1) / 2, (9 * t - 10) * t / 2, ((8 - 9 * t) * t + 1) / 2,
                      (3 * t - 2) * t / 2}};
    if (cell == 0 || cell == cells - 1) {
        fold(window.weight, cell ? 3 : 0, cell ? -1 : 1);
        fold(window.slope, cell ? 3 : 0, cell ? -1 : 1);
    }
    for (int m = 0; m < 4; m++)
        window.weight[m] += beyond * window.slope[m];
    return window;
}

static Window window_at(const Lattice *lattice, int axis, double x, bool smooth) {
    const int cells = lattice->space.size[axis] - 1;
    double position = (box_coordinate(&lattice->space.box, axis, x) - lattice->start[axis]) /
                      lattice->spacing[axis];
    /* So that a node's stencil stays small, far from 0 too. */
    if (fabs(position - rint(position)) < 1e-6)
        position = rint(position);
    const double inside = position > 0 ? fmin(position, cells) : 0;
    const int cell = min_int((int)inside, cells - 1);
    const double t = inside - cell;
    return smooth ? cubic_window(cells, cell, t, position - inside)
                  : (Window){cell, 2, {1 - t, t}, {-1, 1}};
}

void lattice_stencil(const Space *space, const double *x, bool smooth, Stencil *out) {
    const Lattice *lattice = (const Lattice *)space;
    Window window[MAX_LATTICE_DIMS] = {{0, 1, {1}}, {0, 1, {1}}, {0, 1, {1}}};
    for (int k = 0; k < space->box.dims; k++) {
        window[k] = window_at(lattice, k, x[k], smooth);
        const double per_state = 1 / (lattice->spacing[k] * box_stretch(&space->box, k, x[k]));
        for (int m = 0; m < window[k].count; m++)
            window[k].slope[m] *= per_state;
    }
    const Window *p = window, *q = window + 1, *r = window + 2;
    out->count = 0;
    for (int a = 0; a < p->count; a++) {
        for (int b = 0; b < q->count; b++) {
            for (int c = 0; c < r->count; c++) {
                const int m = out->count;
                out->node[m] = (p->first + a) * lattice->stride[0] +
                               (q->first + b) * lattice->stride[1] +
                               (r->first + c) * lattice->stride[2];
                out->weight[m] = p->weight[a] * q->weight[b] * r->weight[c];
                out->slope[0][m] = p->slope[a] * q->weight[b] * r->weight[c];
                out->slope[1][m] = p->weight[a] * q->slope[b] * r->weight[c];
                out->slope[2][m] = p->weight[a] * q->weight[b] * r->slope[c];
                const bool counts = out->weight[m] != 0 || out->slope[0][m] != 0 ||
                                    out->slope[1][m] != 0 || out->slope[2][m] != 0;
                /* A NaN must spread, but not to a node that is not there. */
                out->node[m] = clamp_int(out->node[m], 0, (int)space->nodes - 1);
                out->count += counts;
            }
        }
    }
}

static void evaluate(const Space *space, const double *coefficients, int count, const Lanes *x,
                     double *value, Lanes *gradient, double *scratch) {
    (void)scratch;
    for (int j = 0; j < count; j++) {
        Stencil stencil;
        double point[MAX_LATTICE_DIMS];
        for (int k = 0; k < space->box.dims; k++)
            point[k] = x[k][j];
        lattice_stencil(space, point, ((const Lattice *)space)->smooth, &stencil);
        value[j] = stencil_sum(&stencil, stencil.weight, coefficients);
        for (int k = 0; gradient && k < space->box.dims; k++)
            gradient[k][j] = stencil_sum(&stencil, stencil.slope[k], coefficients);
    }
}

static const SpaceOps LATTICE_OPS = {.evaluate = evaluate};

Space *lattice_create(const Box *box, int cells, bool smooth) {
    Lattice *lattice = space_allocate(sizeof *lattice, &LATTICE_OPS, box);
    if (!lattice)
        return NULL;
    Space *space = &lattice->space;
    const Box plain = box_coordinates(box);
    lattice->smooth = smooth;
    space->nodes = 1;
    for (int k = box->dims - 1; k >= 0; k--) {
        space->size[k] = cells + 1;
        lattice->stride[k] = (int)space->nodes;
        lattice->start[k] = plain.lower[k];
        lattice->spacing[k] = box_width(&plain, k) / cells;
        space->nodes *= (size_t)cells + 1;
    }
    space->coefficients = space->nodes;
    space->node = pool_doubles(&space->pool, space->nodes * (size_t)box->dims);
    for (int k = 0; space->node && k < box->dims; k++)
        for (size_t j = 0; j < space->nodes; j++)
            space->node[k * space->nodes + j] = fmin(
                box_along(box, k, (double)lattice_index(space, (int)j, k) / cells), box->upper[k]);
    return space_checked(space);
}
