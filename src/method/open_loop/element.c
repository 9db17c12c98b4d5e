#include "method/open_loop/element.h"

#include <math.h>

#include "approx/linear.h"

/* s (s - h) (s - 2 h) ..., whose differences follow the rule for powers. */
static void falling_powers(const Element *element, double time, double *power) {
    power[0] = 1;
    for (int k = 0; k < element->nodes; k++)
        power[k + 1] = power[k] * (time - element->start - k * element->step) / element->length;
}

void element_init(Element *element, double start, double end, double step) {
    const double length = end - start, h = step / length;
    const bool exact = h * (MAX_NODES + 0.5) > 1;
    const int n = exact ? (int)lround(1 / h) : MAX_NODES;
    *element = (Element){start, length, step, n, exact};
    /* The nodes are the eigenvalues of the recurrence for Gram's polynomials. */
    double matrix[MAX_NODES * MAX_NODES] = {0}, root[MAX_NODES] = {0}, power[MAX_NODES + 1];
    for (int k = 1; !exact && k < n; k++)
        matrix[k * n + k - 1] = matrix[(k - 1) * n + k] =
            k * sqrt((1 - k * k * h * h) / (16 * k * k - 4));
    if (!exact)
        linear_eigenvalues(n, matrix, root, power);
    for (int j = 0; j < n; j++) {
        int rank = 0;
        for (int l = 0; l < n; l++)
            rank += root[l] < root[j];
        element->time[exact ? j : rank] =
            start + (exact ? j * step : length * ((1 - h) / 2 + root[j]));
    }
    for (int j = 0; j < n; j++) {
        falling_powers(element, element->time[j], power);
        for (int k = 0; k < n; k++)
            matrix[j * n + k] = power[k];
    }
    linear_invert(n, matrix, element->basis);
}

static void weigh(const Element *element, const double *power, double *weight) {
    for (int j = 0; j < element->nodes; j++) {
        weight[j] = 0;
        for (int k = 0; k < element->nodes; k++)
            weight[j] += power[k] * element->basis[k * element->nodes + j];
    }
}

void element_interpolate(const Element *element, double time, double *weight) {
    double power[MAX_NODES + 1] = {0};
    falling_powers(element, time, power);
    weigh(element, power, weight);
}

void element_integrate(const Element *element, double time, double *weight) {
    double power[MAX_NODES + 1] = {0};
    falling_powers(element, time, power);
    for (int k = 0; k < element->nodes; k++)
        power[k] = element->length * power[k + 1] / (k + 1);
    weigh(element, power, weight);
}
