/* The time paths that users see: forward Euler under the converged rules. */
#pragma once

#include <stdint.h>

#include "simulate/orbit.h"
#include "simulate/stray.h"

enum { MAX_PATH_STEPS = 10000000, MAX_PATH_NUMBERS = 4000000 };

typedef struct {
    double time;
    int regime; /* the new one */
} Switch;

/* One path of an ensemble, at the ensemble's times. */
typedef struct {
    int number;              /* from 0 */
    double *state, *control; /* as in Path */
    int *regime;
    int switches;
    Switch *change;
} SamplePath;

/* What chance adds to a path, whose own figures are then medians. */
typedef struct {
    int paths; /* 0 without chance */
    uint64_t seed;
    long steps, stride; /* in all, and from one sample to the next */
    bool closely;
    double *low, *high; /* the 10% and 90% points: as in Path, the states and then the controls */
    double *share;      /* [regime * count + sample] */
    SamplePath sample;
    Stray stray;
} Ensemble;

typedef struct {
    int count;
    double *time;
    double *state, *control; /* [k * count + sample] */
    double horizon, step;
    bool settled; /* the horizon was chosen to show it come to rest */
    Ensemble ensemble;
} Path;

/* As the user gave them: NaN is automatic. */
typedef struct {
    double horizon, step;
} PathSettings;

/* Refuses a horizon and step that need too many steps. */
bool path_check(PathSettings asked, Error *error);

/* A round time by which the orbit has shown where it goes, and no less than `least`. */
double path_automatic_horizon(const Model *model, const Orbit *orbit, double least);
void path_refuse_step(const Path *path, double limit, Attempt *attempt);
void path_allocate(Path *path, const Model *model, int count, Pool *pool);

/* `orbit` starts from the game's initial state, and sets the automatic horizon and step. */
void path_simulate(Path *path, PathSettings asked, Flow *flow, const Orbit *orbit,
                   const Monitor *monitor, Pool *pool, Attempt *attempt);
