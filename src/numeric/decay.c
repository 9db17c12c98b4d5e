#include "numeric/decay.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"

static const double NEUTRAL = 1e-13;             /* of the fastest rate */
static const double SPLIT = 1e6, SPLIT_SUM = 30; /* times the noise */

/* Round-off splits a double zero, as of a drifting position, into a small pair of opposites. */
static bool is_split_zero(int n, const double *real, const double *imaginary, int k, double noise) {
    const double size = hypot(real[k], imaginary[k]);
    if (size <= SPLIT * noise && fabs(real[k]) < 0.05 * size)
        return true;
    for (int j = 0; size <= SPLIT * noise && j < n; j++)
        if (hypot(real[k] + real[j], imaginary[k] + imaginary[j]) <
            fmin(0.1 * size, SPLIT_SUM * noise))
            return true;
    return false;
}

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
        const bool neutral = fabs(rate) <= fmax(noise, NEUTRAL * decay.fastest) ||
                             is_split_zero(n, real, imaginary, k, noise);
        decay.least = fmin(decay.least, neutral ? 0 : rate);
        decay.slowest = fmin(decay.slowest, neutral ? INFINITY : fabs(rate));
    }
    return decay;
}
