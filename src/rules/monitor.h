/* How a caller follows and cancels a solve, and how a solve can end. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum {
    OUTCOME_CONVERGED,
    OUTCOME_CANCELLED,
    OUTCOME_DIVERGED,
    OUTCOME_ITERATION_CAP,
    OUTCOME_UNSTABLE_STEP,
    OUTCOME_LEFT_BOX,
    OUTCOME_BOUND_BINDS, /* an exact rule would emit less than nothing */
    OUTCOME_NO_MAXIMUM,
    OUTCOME_NO_MEMORY, /* inside the solvers only: callers get an Error */
} Outcome;

typedef struct {
    const char *activity; /* a string that lives for ever */
    long iteration;
    int players;            /* 0 when there are no residuals */
    const double *residual; /* the figures being compared with the tolerance */
    int done, total;        /* for a task made of several solves */
} Progress;

typedef struct {
    int threads;                                             /* 0 picks a default */
    const atomic_bool *cancel;                               /* optional */
    void (*report)(void *context, const Progress *progress); /* optional */
    void *context;
} Monitor;

static inline bool monitor_cancelled(const Monitor *monitor) {
    return monitor->cancel && atomic_load_explicit(monitor->cancel, memory_order_relaxed);
}

static inline void monitor_report(const Monitor *monitor, Progress progress) {
    if (monitor->report)
        monitor->report(monitor->context, &progress);
}

/* For the inner solves of a larger task. */
static inline Monitor monitor_silent(const Monitor *monitor) {
    return (Monitor){.threads = monitor->threads, .cancel = monitor->cancel};
}
