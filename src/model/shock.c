#include "model/shock.h"

#include <math.h>

#include "approx/linear.h"

double shock_mean(const Shock *shock) {
    double mean = shock->kind == SHOCK_DISCRETE ? 0 : shock->location;
    for (int i = 0; i < shock->count; i++)
        mean += shock->probability[i] * shock->value[i];
    return shock->kind == SHOCK_LOGNORMAL ? exp(mean + shock->spread * shock->spread / 2) : mean;
}

/* For a standard normal or, in a uniform shock, a number from -1 to 1. */
static double scaled(const Shock *shock, double standard) {
    const double value = shock->location + shock->spread * standard;
    return shock->kind == SHOCK_LOGNORMAL ? exp(value) : value;
}

double shock_at(const Shock *shock, double z) {
    if (shock->kind != SHOCK_DISCRETE)
        return scaled(shock, shock->kind == SHOCK_UNIFORM ? erf(z / M_SQRT2) : z);
    double left = erfc(-z / M_SQRT2) / 2;
    int i = 0;
    while (i + 1 < shock->count && left >= shock->probability[i])
        left -= shock->probability[i++];
    return shock->value[i];
}

/* x p_k = b_(k+1) p_(k+1) + b_k p_(k-1), for the orthonormal polynomials of Legendre or Hermite. */
static double recurrence(const Shock *shock, int k) {
    return shock->kind == SHOCK_UNIFORM && k ? k / sqrt(4.0 * k * k - 1) : sqrt(k);
}

/* Golub and Welsch: the nodes are the recurrence's eigenvalues. Returns how many there are. */
static int gauss_rule(const Shock *shock, int n, double *value, double *weight) {
    double matrix[MAX_QUADRATURE * MAX_QUADRATURE] = {0}, imaginary[MAX_QUADRATURE];
    for (int i = 0; i < shock->count; i++) {
        value[i] = shock->value[i];
        weight[i] = shock->probability[i];
    }
    if (shock->kind == SHOCK_DISCRETE)
        return shock->count;
    n = shock->spread > 0 ? n : 1;
    for (int k = 1; k < n; k++)
        matrix[k * n + k - 1] = matrix[(k - 1) * n + k] = recurrence(shock, k);
    linear_eigenvalues(n, matrix, value, imaginary);
    for (int i = 0; i < n; i++) {
        double before = 0, p = 1, squares = 1;
        for (int k = 1; k < n; k++) {
            const double next =
                (value[i] * p - recurrence(shock, k - 1) * before) / recurrence(shock, k);
            before = p;
            p = next;
            squares += p * p;
        }
        weight[i] = 1 / squares;
        value[i] = scaled(shock, value[i]);
    }
    return n;
}

static void vary_each_alone(Outcomes *outcomes, const Shock *shock, int shocks, Pool *pool) {
    *outcomes = (Outcomes){2 * shocks, pool_doubles(pool, 2 * (size_t)shocks * (size_t)shocks),
                           pool_doubles(pool, 2 * (size_t)shocks)};
    for (int q = 0; !pool->failed && q < outcomes->count; q++) {
        outcomes->weight[q] = 0.5 / shocks;
        for (int s = 0; s < shocks; s++)
            outcomes->value[q * shocks + s] = shock_at(&shock[s], s != q / 2 ? 0
                                                                  : q % 2    ? sqrt(shocks)
                                                                             : -sqrt(shocks));
    }
}

void outcomes_make(Outcomes *outcomes, const Shock *shock, int shocks, int order, Pool *pool) {
    if (shocks > MAX_SHOCKS) {
        vary_each_alone(outcomes, shock, shocks, pool);
        return;
    }
    double value[MAX_SHOCKS][MAX_SHOCK_VALUES] = {0}, weight[MAX_SHOCKS][MAX_SHOCK_VALUES] = {0};
    int size[MAX_SHOCKS], count = 1;
    for (int s = 0; s < shocks; s++) {
        size[s] = gauss_rule(&shock[s],
                             clamp_int(shocks == 1 ? order : 1 + order / (shocks + 1),
                                       shocks == 2 ? 3 : 2, MAX_QUADRATURE),
                             value[s], weight[s]);
        count *= size[s];
    }
    *outcomes = (Outcomes){count, pool_doubles(pool, (size_t)count * (size_t)shocks),
                           pool_doubles(pool, (size_t)count)};
    for (int q = 0; !pool->failed && q < count; q++) {
        outcomes->weight[q] = 1;
        for (int s = 0, rest = q; s < shocks; rest /= size[s++]) {
            outcomes->value[q * shocks + s] = value[s][rest % size[s]];
            outcomes->weight[q] *= weight[s][rest % size[s]];
        }
    }
}

static double variance_of(const Shock *shock) {
    const double mean = shock_mean(shock), square = shock->spread * shock->spread;
    double variance = shock->kind == SHOCK_NORMAL      ? square
                      : shock->kind == SHOCK_LOGNORMAL ? mean * mean * expm1(square)
                      : shock->kind == SHOCK_UNIFORM   ? square / 3
                                                       : 0;
    for (int i = 0; i < shock->count; i++)
        variance += shock->probability[i] * (shock->value[i] - mean) * (shock->value[i] - mean);
    return variance;
}

void outcomes_match_variances(Outcomes *outcomes, const Shock *shock, int shocks, Pool *pool) {
    const int count = shocks ? 2 * shocks : 1;
    *outcomes = (Outcomes){count, pool_doubles(pool, (size_t)count * (size_t)shocks),
                           pool_doubles(pool, (size_t)count)};
    for (int q = 0; !pool->failed && q < count; q++) {
        outcomes->weight[q] = 1.0 / count;
        for (int s = 0; s < shocks; s++)
            outcomes->value[q * shocks + s] =
                shock_mean(&shock[s]) +
                (s == q / 2) * (q % 2 ? 1 : -1) * sqrt(shocks * variance_of(&shock[s]));
    }
}
