/* Many Lyapunov equations a' P + P a + Q = 0 that share the matrix a. */
#pragma once

#include "base/pool.h"

typedef struct {
    int n, count; /* the count may be changed before lyapunov_begin, up to the initial one */
    double *t, *u, *u_transposed, *unknown, *work;
} Lyapunov;

void lyapunov_init(Lyapunov *solver, int n, int count, Pool *pool);

/* Factors a. False unless every eigenvalue has a negative real part. */
bool lyapunov_begin(Lyapunov *solver, const double *a);
/* Adds weight (v w' + w v') / 2 to the Q of one equation. */
void lyapunov_add(Lyapunov *solver, int equation, double weight, const double *v, const double *w);
/* Replaces the Q of every equation, each n x n and symmetric, keeping the factors of a. */
void lyapunov_load(Lyapunov *solver, const double *q);
/* Writes each P (n x n) in turn. */
bool lyapunov_solve(Lyapunov *solver, double *solutions);
