/* The time steps in which deviations are simulated, which all the players share. */
#pragma once

#include "simulate/orbit.h"

typedef struct {
    const Rules *rules;
    const Orbit *orbit;
    const Monitor *monitor;
    bool direct, permanent; /* permanent: there is time for a lasting offset to settle */
    bool truncated;         /* the steps ran out before the path had settled */
    bool too_stiff;         /* and there are no values to stand for the rest */
    int free_steps, steps;
    double
        span; /* the longest time that matters: 1 / discount, the time to settle, or to the end */
    double *time, *tau;
    double *control_size; /* [step * controls + c], where the controls shrink or grow for ever */
} Study;

/* `orbit` is the undisturbed one. In an endless game, deviations are free for at least
 * `least_horizon`. Check the pool afterwards. */
void study_init(Study *study, const Rules *rules, const Orbit *orbit, double least_horizon,
                const Monitor *monitor, Pool *pool);
