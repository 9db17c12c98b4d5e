#include "approx/space.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void *space_allocate(size_t bytes, const SpaceOps *ops, const Box *box) {
    Space *space = calloc(1, bytes);
    if (space) {
        space->ops = ops;
        space->box = *box;
    }
    return space;
}

Space *space_checked(Space *space) {
    if (!space->pool.failed)
        return space;
    space_destroy(space);
    return NULL;
}

void space_destroy(Space *space) {
    if (!space)
        return;
    if (space->ops->finish)
        space->ops->finish(space);
    pool_finish(&space->pool);
    free(space);
}

void lanes_load(int rows, const double *from, size_t stride, int count, Lanes *to) {
    for (int r = 0; r < rows; r++, from += stride) {
        if (count == LANES) {
            memcpy(to[r], from, sizeof(Lanes));
            continue;
        }
        for (int j = 0; j < LANES; j++)
            to[r][j] = from[min_int(j, count - 1)];
    }
}

void lanes_store(int rows, const Lanes *from, int count, double *to, size_t stride) {
    for (int r = 0; r < rows; r++, to += stride) {
        if (count == LANES)
            memcpy(to, from[r], sizeof(Lanes));
        else
            memcpy(to, from[r], (size_t)count * sizeof(double));
    }
}

static double coordinate_with(const Box *box, int axis, double power, double x) {
    if (!box->logarithmic[axis])
        return x;
    const double below = x - box->end_below[axis], above = box->end_above[axis] - x;
    if (isinf(above))
        return power == 0 ? log(below) : pow(below, power) / power;
    if (isinf(below))
        return power == 0 ? -log(above) : -pow(above, power) / power;
    return log(below / above);
}

static double state_with(const Box *box, int axis, double power, double z) {
    if (!box->logarithmic[axis])
        return z;
    const double below = box->end_below[axis], above = box->end_above[axis];
    if (isinf(above))
        return below + (power == 0 ? exp(z) : pow(power * z, 1 / power));
    if (isinf(below))
        return above - (power == 0 ? exp(-z) : pow(-power * z, 1 / power));
    return below + (above - below) / (1 + exp(-z));
}

double box_coordinate(const Box *box, int axis, double x) {
    return coordinate_with(box, axis, box->power[axis], x);
}

double box_state(const Box *box, int axis, double coordinate) {
    return state_with(box, axis, box->power[axis], coordinate);
}

double box_shifted(const Box *box, int axis, double x, double shift) {
    return shift == 0 ? x : state_with(box, axis, 0, coordinate_with(box, axis, 0, x) + shift);
}

double box_span(const Box *box, int axis, double from, double to) {
    return coordinate_with(box, axis, 0, to) - coordinate_with(box, axis, 0, from);
}

double box_along(const Box *box, int axis, double share) {
    const double lower = box->lower[axis];
    return box_shifted(box, axis, lower, share * box_span(box, axis, lower, box->upper[axis]));
}

Box box_validity(const Box *solved) {
    const double beyond = 1e3;
    Box box = *solved;
    for (int k = 0; solved->holds_beyond && k < box.dims; k++) {
        const double shift = box.logarithmic[k] ? log(beyond) : box_width(&box, k) / 2;
        box.lower[k] = box_shifted(solved, k, box.lower[k], -shift);
        box.upper[k] = box_shifted(solved, k, box.upper[k], shift);
        box.endless_below[k] = box.logarithmic[k] && isfinite(box.end_below[k]);
    }
    return box;
}

bool box_equal(const Box *a, const Box *b) {
    bool same = a->dims == b->dims;
    for (int k = 0; same && k < a->dims; k++)
        same = a->lower[k] == b->lower[k] && a->upper[k] == b->upper[k] &&
               a->logarithmic[k] == b->logarithmic[k] && a->power[k] == b->power[k];
    return same;
}

Box box_coordinates(const Box *box) {
    Box plain = {.dims = box->dims};
    for (int k = 0; k < box->dims; k++) {
        plain.lower[k] = box_coordinate(box, k, box->lower[k]);
        plain.upper[k] = box_coordinate(box, k, box->upper[k]);
    }
    return plain;
}

static int next_prime(int after) {
    for (int candidate = after + 1;; candidate++) {
        int divisor = 2;
        while (divisor * divisor <= candidate && candidate % divisor != 0)
            divisor++;
        if (divisor * divisor > candidate)
            return candidate;
    }
}

/* Richtmyer's sequence: multiples of the square roots of primes, modulo one. */
void box_sample(const Box *box, int first, Lanes *x) {
    int prime = 1;
    for (int k = 0; k < box->dims; k++) {
        prime = next_prime(prime);
        const double root = sqrt(prime);
        for (int j = 0; j < LANES; j++) {
            const double turns = (first + j + 1) * root;
            x[k][j] = box_along(box, k, turns - (double)(long)turns);
        }
    }
}
