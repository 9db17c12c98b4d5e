/* One tensor of coefficients against a basis along each axis, at a batch of points. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/limits.h"

typedef struct {
    int dims;
    bool gradient;
    int size[MAX_DIMS];
    const Lanes *basis[MAX_DIMS], *slope[MAX_DIMS]; /* slopes only for a gradient */
} Contraction;

/* Contracts `rows` consecutive tensors. out[row] is the value and, for a gradient,
 * out[(1 + axis) * rows + row] the derivative. */
void contract(Contraction *contraction, size_t rows, const double *coefficients, Lanes *out,
              Lanes *scratch);

/* Enough scratch Lanes for any contraction with so many axes. */
size_t contraction_scratch(int dims);
