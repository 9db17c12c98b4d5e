/* Decides what the worker does next, and keeps its results. */
#pragma once

#include "solve/forecast.h"
#include "tui/history.h"
#include "tui/worker.h"

/* The latest result of one kind of job. Problems are numbered as in Revision. */
typedef struct {
    JobResult result;
    long problem;     /* that the result belongs to */
    long attempted;   /* the last that was started, however it ended */
    double seconds;   /* until the first answer */
    bool provisional; /* the result is a quick one, which is still to be sharpened */
} Slot;

typedef struct {
    Worker *worker;
    const History *history; /* whose current game is the one to solve */
    Slot slot[JOB_COUNT];
    bool busy, abandoned; /* abandoned: the running job's result is no longer wanted */
    JobKind running;
    bool sharpens; /* the running job only improves on a result that is already there */
    double started;
    bool requested; /* by a key, since the last edit */
    bool verify, cancelled, live;
    Trace trace;    /* of the last solve */
    Trace progress; /* of any other job */
    Plan plan;      /* of the current game, unless plan_error is set */
    Error plan_error;
    bool half_built;     /* then plan_error says what the game lacks, and no job runs */
    Forecast forecast;   /* of a method that the user chose */
    Sweep *partial;      /* the points so far of a sweep that is running, or was stopped */
    Sweep *pinned_sweep; /* the last that was fresh while the pinned solution was */
    Solution *pin;       /* which that belongs to */
    bool pin_is_behind;  /* a sweep has ended since */
    bool redraw;         /* one of those sweeps has changed */
} Jobs;

/* Takes in the running job's progress. Returns its result, if it has ended and is still wanted. */
const JobResult *jobs_collect(Jobs *jobs);
/* If the worker is idle, starts the first that is due of a solve, a verification and `wanted`. When
 * none is, it sharpens a quick result, and gives that up as soon as one is. */
void jobs_start_next(Jobs *jobs, Job wanted);
void jobs_request(Jobs *jobs, JobKind kind);
/* Requests a job even if its result is fresh, unless it is running now. */
void jobs_repeat(Jobs *jobs, JobKind kind);
void jobs_cancel(Jobs *jobs);
/* Ends any sharpening, and leaves the quick result. */
void jobs_keep_quick(Jobs *jobs);
/* The inputs of a job have changed. */
void jobs_invalidate(Jobs *jobs, JobKind kind);
void jobs_game_changed(Jobs *jobs);
void jobs_forget(Jobs *jobs);
/* Keeps the sweep of the pinned game, if there is one, for as long as it stays pinned. */
void jobs_follow_pin(Jobs *jobs, Solution *pinned);
/* Frees all results. */
void jobs_finish(Jobs *jobs);
bool jobs_are_quick(const Jobs *jobs);

static inline const Game *jobs_game(const Jobs *jobs) {
    return &history_now(jobs->history)->game;
}

static inline const JobResult *jobs_result(const Jobs *jobs, JobKind kind) {
    return &jobs->slot[kind].result;
}

/* The last solution if it converged, stale or not. */
static inline Solution *jobs_solution(const Jobs *jobs) {
    Solution *solution = jobs_result(jobs, JOB_SOLVE)->solution;
    return solution_converged(solution) ? solution : NULL;
}

static inline bool jobs_fresh(const Jobs *jobs, JobKind kind) {
    return jobs->slot[kind].problem == history_now(jobs->history)->problem;
}

/* Whether a job is running that the user is waiting for. */
static inline bool jobs_working(const Jobs *jobs) {
    return jobs->busy && !jobs->abandoned && !jobs->sharpens;
}

static inline bool jobs_sharpening(const Jobs *jobs) {
    return jobs->busy && !jobs->abandoned && jobs->sharpens;
}

static inline bool jobs_running(const Jobs *jobs, JobKind kind) {
    return jobs_working(jobs) && jobs->running == kind;
}
