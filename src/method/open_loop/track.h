/* A path that meets Pontryagin's conditions, by collocation in time and Newton's method. */
#pragma once

#include "method/open_loop/element.h"
#include "method/open_loop/saddle.h"
#include "rules/monitor.h"

typedef struct {
    Conditions *conditions;
    const double *initial;
    const Saddle *saddle; /* into which it runs, or NULL in a game with an end */
    const Monitor *monitor;
    long iterations;
    bool starved;
} TrackProblem;

typedef struct {
    TrackProblem *problem;
    int elements, order;
    Element *element;
    /* `unknown` holds, from first[e], the entries below `wishes` at the start of element e, and
     * then a point at each of its nodes. Those entries at the far end come last. */
    int *first;
    double *unknown, *change; /* the latter: the conditions at each node, in the same places */
    double residual;
    Pool pool;
} Track;

/* On the elements between these times, with the points of `old`, or else with `point` throughout.
 * False when out of memory; finish its pool either way. */
bool track_init(Track *track, TrackProblem *problem, int elements, const double *edge,
                const Track *old, const double *point);
/* With `from_afar`, it removes the misfit of the first guess by degrees if it must. */
bool track_solve(Track *track, bool from_afar);

double *track_node(const Track *track, int element, int node);
/* The point at a time, by one element's polynomials. Its costates and values are that time's too.
 */
void track_sample(const Track *track, int element, double time, double *point);
int track_element_at(const Track *track, double time);
