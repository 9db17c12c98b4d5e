/* Functions given by their values on a lattice that is uniform in the box's coordinates. The
 * coefficients are those values, the last axis varying fastest. */
#pragma once

#include "approx/space.h"

enum { MAX_STENCIL = 4 * 4 * 4 + 1 };

/* A function's value and gradient at one point, as weights on the nodes. */
typedef struct {
    int count, node[MAX_STENCIL];
    double weight[MAX_STENCIL], slope[MAX_LATTICE_DIMS][MAX_STENCIL];
} Stencil;

/* Between nodes the functions are linear or, if `smooth`, Catmull-Rom cubics. Those hold
 * quadratics, and their slope at a node is the central difference, one-sided of second order at a
 * face. NULL when out of memory. */
Space *lattice_create(const Box *box, int cells, bool smooth);

/* Outside the box, a smooth stencil follows the tangent and a linear one stays at the face. */
void lattice_stencil(const Space *space, const double *x, bool smooth, Stencil *out);

/* Where to take a linear stencil so that it is linear in the state x, on any axis. */
double lattice_straighten(const Space *space, int axis, double x);

/* In the box's coordinate. */
double lattice_spacing(const Space *space, int axis);
int lattice_stride(const Space *space, int axis);

static inline int lattice_index(const Space *space, int node, int axis) {
    return node / lattice_stride(space, axis) % space->size[axis];
}

static inline double stencil_sum(const Stencil *stencil, const double *weight,
                                 const double *values) {
    double sum = 0;
    for (int m = 0; m < stencil->count; m++)
        sum += weight[m] * values[stencil->node[m]];
    return sum;
}
