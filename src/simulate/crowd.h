/* Many paths from a game's initial state, moved on together by any number of threads. */
#pragma once

#include "simulate/orbit.h"
#include "simulate/sampler.h"
#include "simulate/stray.h"

/* Sees the evaluated flow before each step. Its lanes are the crowd's paths from `first` on. */
typedef void Observer(void *context, const Flow *flow, int first, long step);

typedef struct {
    const Model *model;
    int paths, threads;
    Draw draw;
    double time, tau;
    bool closely;  /* see sampler_move_closely */
    Flow *flow;    /* for each thread */
    Lanes *saved;  /* for each batch: the states, then the regime */
    Stray *stray;  /* each path's first */
    long *outside; /* each path's steps beyond the box, or without controls */
    Pool pool;
} Crowd;

/* False when out of memory; finish the pool either way. Set `tau` before running. */
bool crowd_init(Crowd *crowd, const Model *model, const Rules *rules, int paths, Draw draw,
                int threads);
void crowd_run(Crowd *crowd, long steps, Observer *observe, void *context, const Monitor *monitor);
/* How fast the motion is where the paths now are: the root mean square over a few of them. */
double crowd_fastest(const Crowd *crowd);
/* The commonest way of straying, and the share of paths that strayed in any. */
Stray crowd_strays(const Crowd *crowd);

/* Whether a state is at a wall, with a drift or a noise that would carry it through. */
bool crowd_is_pressed(const Batch *at, int k, int lane);

/* The time scales of a game under chance, as seen along its path without any. */
typedef struct {
    double fastest;    /* rate, of the motion or of a switch, in any regime */
    double relaxation; /* time in which the state forgets where it was */
    double switching;  /* time in which most paths have been through the regimes; or 0 */
} Tempo;

Tempo tempo_measure(Flow *flow, const Orbit *orbit);
/* A step of at most about `wanted` that suits the game, and divides a finite `horizon`. */
double tempo_step(const Tempo *tempo, const Model *model, double wanted, double horizon);
