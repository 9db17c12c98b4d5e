/* Functions of the logarithms or logits of some states. The logarithm and the powers of a stock,
 * which no polynomial follows over a wide range, are entire in that coordinate. */
#include <stdlib.h>
#include <string.h>

#include "approx/space.h"

typedef struct {
    Space space;
    Space *inner;
} Logarithmic;

static const Space *inner_of(const Space *space) {
    return ((const Logarithmic *)space)->inner;
}

static void fit(const Space *space, const double *values, double *coefficients, double *scratch) {
    inner_of(space)->ops->fit(inner_of(space), values, coefficients, scratch);
}

/* Beyond a margin in which polynomials stay tame, a function goes on along its tangent. */
static void evaluate(const Space *space, const double *coefficients, int count, const Lanes *x,
                     double *value, Lanes *gradient, double *scratch) {
    const Space *inner = inner_of(space);
    const Box *box = &inner->box;
    Lanes inside[MAX_DIMS], beyond[MAX_DIMS], own_slope[MAX_DIMS];
    Lanes *slope = gradient ? gradient : own_slope;
    memset(inside, 0, (size_t)box->dims * sizeof(Lanes));
    const int dims = box->dims;
    for (int k = 0; k < dims; k++) {
        const double margin = box_width(box, k) * 4 / ((inner->size[k] - 1) * (inner->size[k] - 1));
        for (int j = 0; j < count; j++) {
            const double coordinate = box_coordinate(&space->box, k, x[k][j]);
            inside[k][j] = clamp(coordinate, box->lower[k] - margin, box->upper[k] + margin);
            beyond[k][j] = coordinate - inside[k][j];
        }
        for (int j = count; j < LANES; j++)
            inside[k][j] = inside[k][0];
    }
    inner->ops->evaluate(inner, coefficients, count, inside, value, slope, scratch);
    for (int k = 0; k < dims; k++) {
        for (int j = 0; j < count; j++) {
            value[j] += slope[k][j] * beyond[k][j];
            slope[k][j] /= box_stretch(&space->box, k, x[k][j]);
        }
    }
}

static void finish(Space *space) {
    space_destroy(((Logarithmic *)space)->inner);
}

static void synthesise(const Space *space, const double *coefficients, double *values,
                       double *scratch) {
    inner_of(space)->ops->synthesise(inner_of(space), coefficients, values, scratch);
}

static void differentiate(const Space *space, const double *values, size_t first, double *gradient,
                          size_t stride, double *scratch) {
    inner_of(space)->ops->differentiate(inner_of(space), values, first, gradient, stride, scratch);
    for (int k = 0; k < space->box.dims; k++)
        for (size_t j = 0; space->box.logarithmic[k] && j < space->slab; j++)
            gradient[k * stride + j] /=
                box_stretch(&space->box, k, space->node[k * space->nodes + first + j]);
}

static void solve_triangular(const Space *space, const double *const *triangle, double shift,
                             double *coefficients) {
    inner_of(space)->ops->solve_triangular(inner_of(space), triangle, shift, coefficients);
}

static void indices(const Space *space, size_t coefficient, int *index) {
    inner_of(space)->ops->indices(inner_of(space), coefficient, index);
}

static const SpaceOps LOGARITHMIC_OPS = {.fit = fit,
                                         .evaluate = evaluate,
                                         .finish = finish,
                                         .synthesise = synthesise,
                                         .differentiate = differentiate,
                                         .solve_triangular = solve_triangular,
                                         .indices = indices};

Space *logarithmic_create(const Box *box, Space *inner) {
    bool any = false;
    for (int k = 0; k < box->dims; k++)
        any |= box->logarithmic[k];
    if (!any || !inner)
        return inner;
    Logarithmic *outer = space_allocate(sizeof *outer, &LOGARITHMIC_OPS, box);
    if (!outer) {
        space_destroy(inner);
        return NULL;
    }
    Space *space = &outer->space;
    outer->inner = inner;
    memcpy(space->size, inner->size, sizeof space->size);
    space->nodes = inner->nodes;
    space->coefficients = inner->coefficients;
    space->scratch = inner->scratch;
    space->slab = inner->slab;
    space->node = pool_doubles(&space->pool, inner->nodes * (size_t)box->dims);
    for (int k = 0; space->node && k < box->dims; k++)
        for (size_t j = k * inner->nodes; j < (k + 1) * inner->nodes; j++)
            space->node[j] = clamp(box_state(box, k, inner->node[j]), box->lower[k], box->upper[k]);
    return space_checked(space);
}
