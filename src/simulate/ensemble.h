/* The time paths of a game with chance: medians and bands over many paths, and any one of them. */
#pragma once

#include "simulate/crowd.h"
#include "simulate/path.h"

typedef struct {
    int paths;
    uint64_t seed;
    Tempo tempo;
} Sampling;

/* In place of path_simulate. */
void ensemble_simulate(Path *path, PathSettings asked, const Sampling *sampling, const Flow *flow,
                       const Orbit *orbit, const Monitor *monitor, Pool *pool, Attempt *attempt);

/* Draws the path of that number again, changing nothing else. False when out of memory. */
bool ensemble_sample(const Path *path, const Model *model, const Rules *rules, int number,
                     SamplePath *sample, Pool *pool);
