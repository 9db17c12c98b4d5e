#include "approx/chebyshev.h"

#include <math.h>

#include "base/limits.h"

double chebyshev_node(int n, int j) {
    return n == 1 ? 0 : sin(M_PI * (n - 1 - 2 * j) / (2.0 * (n - 1)));
}

void chebyshev_basis(int n, double t, double *basis, double *slope) {
    for (int l = 0; l < n; l++)
        basis[l] = l == 0 ? 1 : l == 1 ? t : 2 * t * basis[l - 1] - basis[l - 2];
    for (int l = 0; slope && l < n; l++)
        slope[l] = l < 2 ? l : 2 * (basis[l - 1] + t * slope[l - 1]) - slope[l - 2];
}

void chebyshev_derivative(int n, const double *series, double *derivative) {
    derivative[n - 1] = 0;
    for (int l = n - 1; l >= 1; l--)
        derivative[l - 1] = (l + 1 < n ? derivative[l + 1] : 0) + 2 * l * series[l];
    derivative[0] /= 2;
}

void chebyshev_synthesis_matrix(int n, double *matrix) {
    double node[MAX_DEGREE + 1] = {0};
    for (int j = 0; j < n; j++)
        node[j] = chebyshev_node(n, j);
    const int period = max_int(2 * (n - 1), 1);
    for (int j = 0; j < n; j++) {
        for (int l = 0; l < n; l++) {
            const int angle = j * l % period; /* T_l at node j is cos(pi j l / N) */
            matrix[j * n + l] = node[angle < n ? angle : period - angle];
        }
    }
}

static double end_weight(int n, int j) {
    return j == 0 || j == n - 1 ? 0.5 : 1;
}

void chebyshev_analysis_matrix(int n, double *matrix) {
    chebyshev_synthesis_matrix(n, matrix);
    for (int l = 0; l < n; l++)
        for (int j = 0; j < n; j++)
            matrix[l * n + j] *= 2 * end_weight(n, l) * end_weight(n, j) / (n - 1);
}

void chebyshev_differentiation_matrix(int n, double *matrix) {
    double node[MAX_DEGREE + 1] = {0};
    for (int j = 0; j < n; j++)
        node[j] = chebyshev_node(n, j);
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int j = 0; j < n; j++) {
            if (j == i)
                continue;
            const double sign = (i + j) % 2 ? -1 : 1;
            matrix[i * n + j] = sign * end_weight(n, j) / end_weight(n, i) / (node[i] - node[j]);
            sum += matrix[i * n + j];
        }
        matrix[i * n + i] = -sum; /* so that a constant has no slope */
    }
}

void chebyshev_contraction_matrix(int n, double centre, double *matrix) {
    /* t T_l' = l T_l + 2 l (T_(l-2) + T_(l-4) + ...) and T_l' = 2 l (T_(l-1) + T_(l-3) + ...),
     * with any T_0 term halved. */
    for (int i = 0; i < n; i++) {
        for (int l = 0; l < n; l++) {
            const double above = (i == 0 ? l : 2 * l) * ((l - i) % 2 ? -centre : 1);
            matrix[i * n + l] = i > l ? 0 : i == l ? l : above;
        }
    }
}
