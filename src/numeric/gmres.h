/* Restarted GMRES for an operator given by its action. Vectors are `segments` equal parts, which
 * threads share out; sums are taken in a fixed order, so the thread count changes nothing. */
#pragma once

#include "base/pool.h"

/* Returns false to abandon the solve. */
typedef bool GmresOperator(void *context, const double *in, double *out);

typedef struct {
    size_t length; /* of a segment */
    int segments, restart, threads;
    double *basis, *partial, *hessenberg, *cosine, *sine, *side;
} Gmres;

void gmres_init(Gmres *gmres, size_t length, int segments, int restart, int threads, Pool *pool);

/* Solves from zero until the residual is below `reduction` times |b|, or `budget` products are
 * spent. Returns the reduction reached. */
double gmres_solve(const Gmres *gmres, GmresOperator *apply, void *context, const double *b,
                   double reduction, int budget, double *x);
