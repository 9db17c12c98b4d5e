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

double box_along(const Box *box, int axis, double share) {
    return box->logarithmic[axis]
               ? box->lower[axis] * pow(box->upper[axis] / box->lower[axis], share)
               : box->lower[axis] + box_width(box, axis) * share;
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
