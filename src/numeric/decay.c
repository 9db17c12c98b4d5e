#include "numeric/decay.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"

static const double NEUTRAL = 1e-13; /* of the fastest rate */

Decay decay_of(int n, int stride, const double *a, double discount, double step, double noise) {
    double matrix[MAX_ORDER * MAX_ORDER] = {0}, real[MAX_ORDER], imaginary[MAX_ORDER];
    for (int r = 0; r < n; r++)
        memcpy(matrix + r * n, a + r * stride, (size_t)n * sizeof(double));
    if (!linear_eigenvalues(n, matrix, real, imaginary))
        return (Decay){NAN, NAN, NAN};
    Decay decay = {INFINITY, INFINITY, 0};
    for (int k = 0; k < n; k++)
        decay.fastest = fmax(decay.fastest, hypot(real[k], imaginary[k]) + discount);
    for (int k = 0; k < n; k++) {
        const double square = real[k] * real[k] + imaginary[k] * imaginary[k];
        const double rate = discount - (1 - discount * step) * (2 * real[k] + step * square);
        const bool neutral = fabs(rate) <= fmax(noise, NEUTRAL * decay.fastest);
        decay.least = fmin(decay.least, neutral ? 0 : rate);
        decay.slowest = fmin(decay.slowest, neutral ? INFINITY : fabs(rate));
    }
    return decay;
}
