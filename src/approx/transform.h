/* Values at Chebyshev-Lobatto nodes to coefficients, in any dimension, by FFTW. */
#pragma once

typedef struct Transform Transform;

/* For arrays of shape size[0] x ... x size[dims-1] x interleaved, the last index telling apart
 * separate functions. NULL when out of memory. */
Transform *transform_create(int dims, const int *size, int interleaved);
void transform_destroy(Transform *transform);

/* In place. Several threads may share one transform. */
void transform_apply(const Transform *transform, double *data);
