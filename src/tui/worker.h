/* The thread that solves. It works on its own copy of the game, and hands results over whole. */
#pragma once

#include "analysis/departure.h"
#include "analysis/frontier.h"
#include "analysis/sweep.h"
#include "analysis/verify.h"
#include "coalition/coalitions.h"

typedef enum {
    JOB_SOLVE,
    JOB_VERIFY,
    JOB_COMPARE,
    JOB_SWEEP,
    JOB_DEPART,
    JOB_COALITIONS,
    JOB_COUNT
} JobKind;

typedef struct {
    JobKind kind;
    Solution *base; /* a warm start, or the subject of a verification or departure */
    SweepRange range, range_2;
    Departure departure;
    bool with_frontier; /* of a comparison */
    bool sharpens;      /* a solve or comparison in full, after the quick one */
} Job;

/* One of the pointers is set, or else `error` is. */
typedef struct {
    Solution *solution;
    Verification *verification;
    Comparison *comparison;
    Frontier frontier; /* beside it, if asked for */
    Sweep *sweep;
    DepartureResult *departure;
    Coalitions *coalitions;
    Error error;
} JobResult;

void job_result_finish(JobResult *result);

enum { TRACE_SAMPLES = 256 };

/* A job's progress: the latest report, and an evenly thinned history of residuals. */
typedef struct {
    const char *activity;
    int players, done, total, count;
    double iteration[TRACE_SAMPLES], seconds[TRACE_SAMPLES];
    double residual[MAX_DIMS][TRACE_SAMPLES];
} Trace;

typedef struct Worker Worker;

Worker *worker_create(int threads, Error *error);
/* Cancels any job, and waits for the thread. */
void worker_destroy(Worker *worker);

/* Only while idle: after creation, or after worker_collect has returned true. */
void worker_start(Worker *worker, const Game *game, Job job);
void worker_cancel(Worker *worker);
/* If the job has ended, takes its result. */
bool worker_collect(Worker *worker, JobResult *result);
void worker_trace(Worker *worker, Trace *trace);
/* The points of the running sweep, if more have arrived since the last call. The caller owns it. */
Sweep *worker_take_partial(Worker *worker);
/* How many threads a job may use. */
int worker_threads(const Worker *worker);
/* Becomes readable when a job ends. */
int worker_descriptor(const Worker *worker);
