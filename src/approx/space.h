/* A family of functions on a box, each fixed by its values at the nodes. A space is read-only
 * once made: threads share it, each with its own `scratch` doubles. */
#pragma once

#include <math.h>

#include "base/pool.h"

typedef struct {
    int dims;
    double lower[MAX_DIMS], upper[MAX_DIMS];
    /* The ends of each state's domain, which may be infinite. A logarithmic axis is laid out by the
     * logarithm of the distance from its one end, or by the logit between two. */
    double end_below[MAX_DIMS], end_above[MAX_DIMS];
    bool logarithmic[MAX_DIMS];
    double power[MAX_DIMS]; /* unless 0, by distance^power / power instead; not for a lattice */
    bool holds_beyond;      /* the functions are linear in those coordinates, so they need no box */
    /* On such an axis: the face is so far out that it stands for the domain's end. */
    bool endless_below[MAX_DIMS], endless_above[MAX_DIMS];
} Box;

/* Long arrays are worked through in pieces of about this size, which stay in the cache. */
enum { CACHED_DOUBLES = 4000 };

typedef struct Space Space;

typedef struct {
    void (*fit)(const Space *space, const double *values, double *coefficients, double *scratch);
    /* One function at `count` points x[dims]. `gradient` (dims entries) may be NULL. */
    void (*evaluate)(const Space *space, const double *coefficients, int count, const Lanes *x,
                     double *value, Lanes *gradient, double *scratch);
    void (*finish)(Space *space); /* optional */

    /* For value iteration; NULL on a sparse grid. */

    /* Reorders coefficients for evaluate_lines. */
    void (*arrange)(const Space *space, const double *coefficients, int axis, double *arranged);
    /* The function at x with x[axis] replaced by each of `points` positions. */
    void (*evaluate_lines)(const Space *space, const double *arranged, int axis, int count,
                           const Lanes *x, int points, const Lanes *position, Lanes *values,
                           double *scratch);

    /* For Newton's method; NULL for splines. */

    void (*synthesise)(const Space *space, const double *coefficients, double *values,
                       double *scratch);
    /* From values at all nodes, gradient[axis * stride + j] at the slab of nodes first + j. */
    void (*differentiate)(const Space *space, const double *values, size_t first, double *gradient,
                          size_t stride, double *scratch);
    /* In place, solves (shift + sum over axes of triangle[axis]) z = coefficients, where each
     * upper triangular matrix acts on the Chebyshev index of its axis. */
    void (*solve_triangular)(const Space *space, const double *const *triangle, double shift,
                             double *coefficients);
    /* The Chebyshev index of a coefficient along each axis. */
    void (*indices)(const Space *space, size_t coefficient, int *index);
} SpaceOps;

struct Space {
    const SpaceOps *ops;
    Box box;
    int size[MAX_DIMS]; /* distinct node positions along each axis */
    size_t nodes, coefficients, scratch;
    size_t slab;  /* nodes that are differentiated together; divides `nodes` */
    double *node; /* node[axis * nodes + index] */
    Pool pool;
};

/* Each returns NULL when out of memory. */
Space *tensor_create(const Box *box, const int *degree);
Space *spline_create(const Box *box, const int *intervals);
Space *sparse_create(const Box *box, int level);
/* For a box with logarithmic axes: takes over a space made on box_coordinates(box), and returns one
 * that speaks of the states themselves. It does not serve value iteration. */
Space *logarithmic_create(const Box *box, Space *inner);
void space_destroy(Space *space);

double sparse_node_count(int dims, int level);

/* Copies `count` consecutive entries of each of `rows` arrays, `stride` apart, into a batch. Spare
 * lanes repeat the last entry, so that kernels meet only sensible numbers. */
void lanes_load(int rows, const double *from, size_t stride, int count, Lanes *to);
void lanes_store(int rows, const Lanes *from, int count, double *to, size_t stride);

/* Points first..first+LANES-1 of a sequence that fills the box evenly. */
void box_sample(const Box *box, int first, Lanes *x);

static inline double box_width(const Box *box, int axis) {
    return box->upper[axis] - box->lower[axis];
}

static inline double box_centre(const Box *box, int axis) {
    return 0.5 * (box->upper[axis] + box->lower[axis]);
}

/* For a logarithmic axis: the length over which functions change near x. It is the distance from
 * the nearer end, or within a factor of 2 of that. */
static inline double box_distance(const Box *box, int axis, double x) {
    const double below = x - box->end_below[axis], above = box->end_above[axis] - x;
    return isinf(above) ? below : isinf(below) ? above : below * above / (below + above);
}

/* That length, or `plain` on any other axis. */
static inline double box_length(const Box *box, int axis, double x, double plain) {
    return box->logarithmic[axis] ? box_distance(box, axis, x) : plain;
}

/* Where x lies along the axis, and the reverse. */
double box_coordinate(const Box *box, int axis, double x);
double box_state(const Box *box, int axis, double coordinate);

/* The state's derivative in that coordinate. */
static inline double box_stretch(const Box *box, int axis, double x) {
    const double length = box_length(box, axis, x, 1), p = box->power[axis];
    return p == 0 ? length : pow(length, 1 - p);
}

/* The derivative of the stretch's logarithm in the state. */
static inline double box_bend(const Box *box, int axis, double x) {
    return box->logarithmic[axis] ? (1 - box->power[axis]) * (1 / (x - box->end_below[axis]) -
                                                              1 / (box->end_above[axis] - x))
                                  : 0;
}

/* The state so far from x in the axis's logarithm or logit, whatever its power; on a plain axis, so
 * far in the state. */
double box_shifted(const Box *box, int axis, double x, double shift);
/* The reverse: the shift that leads from one state to another. */
double box_span(const Box *box, int axis, double from, double to);
/* The state that lies a share of the way along the axis. */
double box_along(const Box *box, int axis, double share);
Box box_coordinates(const Box *box);
/* Where functions on the box may be used: the box itself, or far around one that `holds_beyond`. */
Box box_validity(const Box *solved);
bool box_equal(const Box *a, const Box *b);

/* For the implementations: a zeroed object of `bytes` that starts with a Space. */
void *space_allocate(size_t bytes, const SpaceOps *ops, const Box *box);
/* Returns the space, or destroys it and returns NULL if any allocation failed. */
Space *space_checked(Space *space);
