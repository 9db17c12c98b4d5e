/* The paper's experiments. */
#pragma once

#include "base/error.h"
#include "game/settings.h"
#include "rules/monitor.h"

typedef enum {
    EXPERIMENT_ERROR,
    EXPERIMENT_NODES,
    EXPERIMENT_BLOCKS,
    EXPERIMENT_COUNT
} ExperimentKind;

extern const char *const EXPERIMENT_NAMES[];

enum { MAX_RUNS = 256 };

typedef struct {
    /* The setting. */
    MethodId method;
    StopRule stop;
    bool nonlinear;
    int players, degree, blocks;
    double step, tolerance;
    /* The result; errors are NaN where there is nothing to compare with. */
    bool converged, on_envelope;
    long iterations;
    double nodes, seconds, error, max_error;
} Run;

typedef struct {
    ExperimentKind kind;
    int count, threads;
    Run run[MAX_RUNS];
} Experiment;

/* False if memory runs out. A cancelled experiment has runs that did not converge. */
bool experiment_run(Experiment *experiment, ExperimentKind kind, bool full, const Monitor *monitor,
                    Error *error);

/* Spline time over Chebyshev time, summed over the settings that both solved; NaN if there are
 * none. */
double experiment_ratio(const Experiment *experiment, int players);
/* The paper's figure for that ratio, for 2 to 4 players. */
double paper_ratio(int players);
