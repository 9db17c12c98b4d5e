/* How fast the square of the state dies away under x' = a x, once discounted. */
#pragma once

/* Of the modes' rates, which are negative for growth. One that round-off hides counts as 0. */
typedef struct {
    double least;   /* NaN if the matrix is not finite */
    double slowest; /* the smallest in size that is not 0, or infinity */
    double fastest; /* the largest eigenvalue's size, plus the discount */
} Decay;

/* The rows of a are `stride` apart. A positive step means x + step a x, discounted by
 * 1 - discount step. Rates below `noise` count as 0 too. */
Decay decay_of(int n, int stride, const double *a, double discount, double step, double noise);
