/* The time paths that users see: forward Euler under the converged rules. */
#pragma once

#include "simulate/orbit.h"

enum { MAX_PATH_STEPS = 10000000, MAX_PATH_NUMBERS = 4000000 };

typedef struct {
    int count;
    double *time;
    double *state, *control; /* [k * count + sample] */
    double horizon, step;
    bool settled; /* the horizon was chosen to show it come to rest */
} Path;

/* As the user gave them: NaN is automatic. */
typedef struct {
    double horizon, step;
} PathSettings;

/* Refuses a horizon and step that need too many steps. */
bool path_check(PathSettings asked, Error *error);

/* `orbit` starts from the game's initial state, and sets the automatic horizon and step. */
void path_simulate(Path *path, PathSettings asked, Flow *flow, const Orbit *orbit,
                   const Monitor *monitor, Pool *pool, Attempt *attempt);
