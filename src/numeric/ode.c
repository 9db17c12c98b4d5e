#include "numeric/ode.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "base/number.h"

static const double REACH[ODE_STAGES] = {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1};
static const double SHARE[ODE_STAGES][ODE_STAGES - 1] = {
    {0},
    {0.2},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
static const double DEFECT[ODE_STAGES] = {71.0 / 57600,      0,          -71.0 / 16695, 71.0 / 1920,
                                          -17253.0 / 339200, 22.0 / 525, -1.0 / 40};

void ode_allocate(Ode *ode, Pool *pool) {
    ode->y = pool_doubles(pool, ode->size);
    ode->trial = pool_doubles(pool, ode->size);
    ode->sizes = pool_doubles(pool, ode->size);
    for (int s = 0; s < ODE_STAGES; s++)
        ode->rate[s] = pool_doubles(pool, ode->size);
}

bool ode_begin(Ode *ode, double time, double first_step) {
    ode->time = time;
    ode->step = first_step;
    ode->steps = 0;
    return ode->rate_at(ode->context, time, ode->y, ode->rate[0]);
}

/* Fills `trial`, and returns its error over the tolerance. */
static double try_step(Ode *ode, double step) {
    for (int s = 1; s < ODE_STAGES; s++) {
        for (int q = 0; q < s; q++)
            kernels()->combine(ode->size, 1, q ? ode->trial : ode->y, step * SHARE[s][q],
                               ode->rate[q], ode->trial);
        if (!ode->rate_at(ode->context, ode->time + REACH[s] * step, ode->trial, ode->rate[s]))
            return INFINITY;
    }
    double error = 0;
    ode->sizes_at(ode->context, ode->trial, ode->sizes);
    for (size_t e = 0; e < ode->size; e++) {
        double defect = 0;
        for (int s = 0; s < ODE_STAGES; s++)
            defect += DEFECT[s] * ode->rate[s][e];
        error = worse(error, fabs(defect) / ode->sizes[e]);
    }
    return isnan(error) ? INFINITY : step * error / ode->tolerance;
}

static bool advance_period(Ode *ode) {
    if (!ode->rate_at(ode->context, ode->time, ode->y, ode->rate[0]))
        return false;
    kernels()->combine(ode->size, 1, ode->y, ode->period, ode->rate[0], ode->y);
    ode->time = ode->period * round(ode->time / ode->period + 1);
    return isfinite(kernels()->dot(ode->size, ode->y, ode->y));
}

bool ode_advance(Ode *ode, double limit) {
    enum { MOST_REFUSALS = 60 };
    ode->steps++;
    if (ode->period > 0)
        return advance_period(ode);
    for (int refusals = 0; refusals < MOST_REFUSALS && ode->step > 1e-13 * ode->time; refusals++) {
        /* The last steps are evened out: a sliver would spoil interpolation. */
        const double left = limit - ode->time, wish = fmin(ode->step, ode->longest);
        const double step = left < 3 * wish ? left / ceil(left / wish) : wish;
        const double error = try_step(ode, step);
        ode->step = step * clamp(0.85 * pow(error, -0.2), 0.2, 2);
        if (error <= 1) {
            memcpy(ode->y, ode->trial, ode->size * sizeof(double));
            memcpy(ode->rate[0], ode->rate[ODE_STAGES - 1], ode->size * sizeof(double));
            ode->time = step == left ? limit : ode->time + step;
            return true;
        }
    }
    return false;
}
