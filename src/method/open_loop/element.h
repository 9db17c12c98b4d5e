/* A stretch of time on which Pontryagin's conditions hold at Gauss's points. With a step these are
 * the points for sums over the periods, so an element of a few periods is the discrete game itself.
 */
#pragma once

#include <stdbool.h>

enum { MAX_NODES = 6 };

typedef struct {
    double start, length, step;
    int nodes;
    bool exact; /* every period is a node */
    double time[MAX_NODES];
    double basis[MAX_NODES * MAX_NODES]; /* each node's Lagrange polynomial, in falling powers */
} Element;

void element_init(Element *element, double start, double end, double step);
/* The nodes' weights in the value at a time, and in the integral, or sum, up to that time. */
void element_interpolate(const Element *element, double time, double *weight);
void element_integrate(const Element *element, double time, double *weight);
