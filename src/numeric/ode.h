/* y' = rate(time, y), by the error-controlled pair of Dormand and Prince, or period by period. */
#pragma once

#include "base/pool.h"

enum { ODE_STAGES = 7 };

typedef struct {
    size_t size;
    bool (*rate_at)(void *context, double time, const double *y, double *rate);
    /* What the error of each entry is relative to. */
    void (*sizes_at)(void *context, const double *y, double *sizes);
    void *context;
    double tolerance, longest;
    double period; /* if positive, a step adds this times the rate at its start */

    double time, step; /* `step` is the next to try */
    long steps;
    double *y, *trial, *sizes, *rate[ODE_STAGES];
} Ode;

/* The caller has set the fields up to `period`. */
void ode_allocate(Ode *ode, Pool *pool);
/* From what `y` holds. False if there is no rate there. */
bool ode_begin(Ode *ode, double time, double first_step);
/* One step, not past `limit`. The last rate asked for is left in rate[0]: that at the new time or,
 * with a period, at the old one. False if the solution cannot be continued. */
bool ode_advance(Ode *ode, double limit);
