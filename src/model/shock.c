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

/* x p_k = b_(k+1) p_(k+1) + a_k p_k + b_k p_(k-1), for the orthonormal polynomials of a density. */
typedef struct {
    double mass, a[MAX_GAUSS_POINTS], b[MAX_GAUSS_POINTS];
} Recurrence;

/* Legendre's, or Hermite's. */
static Recurrence classical_recurrence(bool uniform) {
    Recurrence r = {1};
    for (int k = 1; k < MAX_GAUSS_POINTS; k++)
        r.b[k] = uniform ? k / sqrt(4.0 * k * k - 1) : sqrt(k);
    return r;
}

/* Golub and Welsch: the nodes are the recurrence's eigenvalues. */
static void gauss_rule(const Recurrence *r, int n, double *node, double *weight) {
    double matrix[MAX_GAUSS_POINTS * MAX_GAUSS_POINTS] = {0}, imaginary[MAX_GAUSS_POINTS];
    for (int k = 0; k < n; k++)
        matrix[k * n + k] = r->a[k];
    for (int k = 1; k < n; k++)
        matrix[k * n + k - 1] = matrix[(k - 1) * n + k] = r->b[k];
    linear_eigenvalues(n, matrix, node, imaginary);
    for (int i = 0; i < n; i++) {
        double before = 0, p = 1, squares = 1;
        for (int k = 1; k < n; k++) {
            const double next = ((node[i] - r->a[k - 1]) * p - r->b[k - 1] * before) / r->b[k];
            before = p;
            p = next;
            squares += p * p;
        }
        weight[i] = r->mass / squares;
    }
}

/* Stieltjes's procedure for a standard density between two values, on a far finer rule. */
static Recurrence partial_recurrence(bool uniform, double from, double to, int n) {
    enum { PANELS = 8, POINTS = 16, FINE = PANELS * POINTS };
    const Recurrence legendre = classical_recurrence(true);
    double node[POINTS], weight[POINTS], x[FINE], w[FINE], p[FINE], before[FINE] = {0};
    Recurrence r = {0};
    gauss_rule(&legendre, POINTS, node, weight);
    for (int i = 0; i < FINE; i++) {
        const int panel = i / POINTS;
        x[i] = from + (to - from) * (panel + (node[i % POINTS] + 1) / 2) / PANELS;
        w[i] = weight[i % POINTS] * (to - from) / PANELS *
               (uniform ? 0.5 : exp(-x[i] * x[i] / 2) / sqrt(2 * M_PI));
        r.mass += w[i];
        p[i] = 1;
    }
    for (int k = 0; k < n; k++) {
        double squares = 0;
        for (int i = 0; i < FINE; i++)
            squares += w[i] * p[i] * p[i] / r.mass;
        r.b[k] = k ? sqrt(squares) : 0;
        for (int i = 0; i < FINE; i++) {
            p[i] /= sqrt(squares);
            r.a[k] += w[i] * x[i] * p[i] * p[i] / r.mass;
        }
        for (int i = 0; i < FINE; i++) {
            const double next = (x[i] - r.a[k]) * p[i] - r.b[k] * before[i];
            before[i] = p[i];
            p[i] = next;
        }
    }
    return r;
}

/* Where a piece of the standard density starts; a normal one has no weight beyond 9. */
static double piece_start(const Shock *shock, int piece) {
    const double z = piece == 0 ? -9 : piece > shock->corners ? 9 : shock->corner[piece - 1];
    return shock->kind == SHOCK_UNIFORM ? erf(z / M_SQRT2) : z;
}

static int rule_size(const Shock *shock, int points) {
    return shock_has_density(shock) ? points * (shock->corners + 1) : max_int(shock->count, 1);
}

static void shock_rule(const Shock *shock, int points, double *value, double *weight) {
    const bool uniform = shock->kind == SHOCK_UNIFORM;
    if (!shock_has_density(shock)) {
        for (int i = 0; i < rule_size(shock, points); i++) {
            value[i] = shock->count ? shock->value[i] : scaled(shock, 0);
            weight[i] = shock->count ? shock->probability[i] : 1;
        }
        return;
    }
    for (int piece = 0; piece <= shock->corners; piece++) {
        const Recurrence r = shock->corners
                                 ? partial_recurrence(uniform, piece_start(shock, piece),
                                                      piece_start(shock, piece + 1), points)
                                 : classical_recurrence(uniform);
        gauss_rule(&r, points, value + piece * points, weight + piece * points);
    }
    for (int i = 0; i < rule_size(shock, points); i++)
        value[i] = scaled(shock, value[i]);
}

/* The last outcome, if their number is odd, has every shock at its median. */
static void vary_each_alone(Outcomes *outcomes, const Shock *shock, int shocks) {
    const double square = outcomes->count % 2 ? 3 : shocks;
    for (int q = 0; q < outcomes->count; q++) {
        outcomes->weight[q] = q < 2 * shocks ? 0.5 / square : 1 - shocks / square;
        for (int s = 0; s < shocks; s++)
            outcomes->value[q * shocks + s] =
                shock_at(&shock[s], (s == q / 2) * (q % 2 ? 1 : -1) * sqrt(square));
    }
}

double outcomes_count(const Shock *shock, int shocks, int points) {
    if (shocks > MAX_SHOCKS)
        return 2 * shocks + (points > 3);
    double count = 1;
    for (int s = 0; s < shocks; s++)
        count *= rule_size(&shock[s], points);
    return count;
}

void outcomes_gauss(Outcomes *outcomes, const Shock *shock, int shocks, int points, Pool *pool) {
    const int count = (int)outcomes_count(shock, shocks, points);
    *outcomes = (Outcomes){count, pool_doubles(pool, (size_t)count * (size_t)shocks),
                           pool_doubles(pool, (size_t)count)};
    if (pool->failed)
        return;
    if (shocks > MAX_SHOCKS) {
        vary_each_alone(outcomes, shock, shocks);
        return;
    }
    for (int q = 0; q < count; q++)
        outcomes->weight[q] = 1;
    for (int s = 0, stride = 1; s < shocks; stride *= rule_size(&shock[s++], points)) {
        double value[(MAX_CORNERS + 1) * MAX_GAUSS_POINTS] = {0}, weight[COUNT_OF(value)] = {0};
        shock_rule(&shock[s], points, value, weight);
        for (int q = 0; q < count; q++) {
            const int i = q / stride % rule_size(&shock[s], points);
            outcomes->value[q * shocks + s] = value[i];
            outcomes->weight[q] *= weight[i];
        }
    }
}

void outcomes_make(Outcomes *outcomes, const Shock *shock, int shocks, int order, Pool *pool) {
    const int points = shocks == 1 ? order : 1 + order / (shocks + 1);
    outcomes_gauss(outcomes, shock, shocks, clamp_int(points, shocks == 2 ? 3 : 2, MAX_QUADRATURE),
                   pool);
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
