/* The path from one state, followed accurately until it comes to rest or the game ends. Under
 * chance it is the path without any: shocks at their means, no noise, and the flow's regime for
 * ever. */
#pragma once

#include "simulate/flow.h"

/* Beyond so many samples an orbit is followed more roughly. */
enum { ORBIT_ACCURATE_STEPS = 4000 };

typedef enum {
    ORBIT_SOUND,
    ORBIT_LEFT_BOX,     /* `culprit` is a state */
    ORBIT_NEGATIVE,     /* an affine rule asks the control `culprit` to go beyond a bound */
    ORBIT_OVERSHOOT,    /* a step carried the stock `culprit` below zero */
    ORBIT_THROUGH_WALL, /* rules that know of no wall carry the state `culprit` through one */
    ORBIT_UNDEFINED,    /* no controls could be found */
    ORBIT_CANCELLED,
} OrbitFault;

typedef struct {
    int count;
    double *time, *state, *control; /* [sample * states + k], likewise the controls */
    OrbitFault fault;
    int culprit;
    bool direct; /* as in Flow */

    double welfare[MAX_DIMS]; /* including all that comes after the last sample */
    bool endless; /* a stock runs down or grows for ever, and the samples end far along */
    bool settles;
    double steady_state[MAX_DIMS], steady_control[MAX_DIMS]; /* or those at the end */
    double fastest, slowest; /* rates: the largest on the way, and the slowest decay at rest */
    double stable_step;      /* the longest Euler step that is stable at rest */
} Orbit;

void orbit_init(Orbit *orbit, const Model *model, Pool *pool);
/* Sets flow->direct. With `clip`, affine rules may be cut off at the bounds. */
void orbit_trace(Orbit *orbit, Flow *flow, const double *initial, bool clip,
                 const Monitor *monitor);

/* Interpolates `columns` numbers a sample, such as the states, at a time. `cursor` starts at 0, and
 * spares the search while times ascend. */
void orbit_sample(const Orbit *orbit, const double *samples, int columns, double time, int *cursor,
                  double *out);

/* Widens the range from `least` to `most` to hold all that one state takes along the orbit. */
void orbit_cover(const Orbit *orbit, int states, int state, double *least, double *most);

/* An orbit from the game's initial state, with all that it needs. */
typedef struct {
    Flow flow;
    Orbit orbit;
    Pool pool;
} Tracing;

/* Returns false when out of memory; finish the pool either way. */
bool tracing_start(Tracing *tracing, const Model *model, const Rules *rules,
                   const Monitor *monitor);

/* Forward Euler is stable for x' = jacobian x with steps below the result. */
double euler_stable_step(int n, const double *jacobian, double *slowest);
