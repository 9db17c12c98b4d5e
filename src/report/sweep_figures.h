/* A sweep of one number or two as a chart: curves, or a heat map. */
#pragma once

#include "report/figures.h"

typedef struct {
    Quantity quantity;
    Emphasis emphasis;
    bool other_form;           /* of two numbers: curves where a map is usual, and the reverse */
    bool marks_rough;          /* of one number too */
    const Solution *pinned;    /* optional */
    const Sweep *pinned_sweep; /* optional: a sweep of the pinned game */
} SweepLook;

void figure_add_swept(Figure *figure, const Sweep *sweep, SweepLook look);

/* The focus's figures, by point. */
const double *sweep_figures(const Sweep *sweep, Quantity quantity, int focus);
const double *sweep_margins(const Sweep *sweep, Quantity quantity, int focus);
/* What is said of the points that are less than good. */
const char *sweep_doubt(const Sweep *sweep);
/* "Stock of West at rest" */
void sweep_subject(const Sweep *sweep, Quantity quantity, int focus, char *out, size_t size);
/* The focus's figure in a pinned solution; NaN if there is none, or it is of another kind of game.
 */
double sweep_pinned_figure(const Sweep *sweep, const Solution *pinned, Quantity quantity, int focus,
                           double *margin);
