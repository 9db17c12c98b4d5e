#include "tui/worker.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/parallel.h"
#include "tui/rescue.h"

struct Worker {
    pthread_t thread;
    pthread_mutex_t lock; /* guards the three flags, `result`, `trace` and `partial` */
    pthread_cond_t wake;
    bool pending, finished, quitting;
    int pipe[2], threads;
    atomic_bool cancel;
    Game game;
    Job job;
    JobResult result;
    Trace trace;
    long reports, stride;
    double started;
    Sweep *partial;
    double next_partial; /* when another is worth its copying */
};

void job_result_finish(JobResult *result) {
    solution_release(result->solution);
    free(result->verification);
    comparison_destroy(result->comparison);
    sweep_destroy(result->sweep);
    departure_destroy(result->departure);
    coalitions_destroy(result->coalitions);
    *result = (JobResult){0};
}

static void thin(double *samples) {
    for (int i = 1; i < TRACE_SAMPLES / 2; i++)
        samples[i] = samples[2 * i];
}

/* The last sample is always the latest report; every stride-th report stays. */
static void add_sample(Worker *worker, const Progress *progress) {
    Trace *trace = &worker->trace;
    if (trace->count && (double)progress->iteration < trace->iteration[trace->count - 1]) {
        trace->count = 0;
        worker->reports = 0;
        worker->stride = 1;
    }
    if (trace->count == TRACE_SAMPLES) {
        thin(trace->iteration);
        thin(trace->seconds);
        for (int i = 0; i < progress->players; i++)
            thin(trace->residual[i]);
        trace->count = TRACE_SAMPLES / 2 + 1;
        worker->stride *= 2;
    }
    trace->count += worker->reports == 0 || (worker->reports - 1) % worker->stride == 0;
    worker->reports++;
    trace->players = progress->players;
    trace->iteration[trace->count - 1] = (double)progress->iteration;
    trace->seconds[trace->count - 1] = clock_seconds() - worker->started;
    for (int i = 0; i < progress->players; i++)
        trace->residual[i][trace->count - 1] = progress->residual[i];
}

static void record_progress(void *context, const Progress *progress) {
    Worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    worker->trace.activity = progress->activity;
    worker->trace.done = progress->done;
    worker->trace.total = progress->total;
    if (progress->players)
        add_sample(worker, progress);
    pthread_mutex_unlock(&worker->lock);
}

/* Copies take at most a fiftieth of the time. One that fails only delays the picture. */
static bool share_points(void *context, const Sweep *sweep, int index, const Solution *solution,
                         const char *message) {
    Worker *worker = context;
    const double start = clock_seconds();
    (void)index, (void)solution, (void)message;
    if (start < worker->next_partial)
        return true;
    Sweep *fresh = sweep_snapshot(sweep);
    worker->next_partial = start + 50 * (clock_seconds() - start);
    pthread_mutex_lock(&worker->lock);
    Sweep *unseen = worker->partial;
    worker->partial = fresh;
    pthread_mutex_unlock(&worker->lock);
    sweep_destroy(unseen);
    return true;
}

static Verification *run_verification(const Solution *solution, const Monitor *monitor,
                                      Error *error) {
    Verification *verification = malloc(sizeof *verification);
    if (verification ? verify_solution(solution, monitor, verification, error) : fail_memory(error))
        return verification;
    free(verification);
    return NULL;
}

static void run_comparison(const Worker *worker, const Request *request, const Monitor *monitor,
                           JobResult *result) {
    result->comparison = comparison_create(&worker->game, request, monitor, &result->error);
    if (result->comparison && worker->job.with_frontier &&
        !frontier_trace(result->comparison, monitor, &result->frontier, &result->error)) {
        comparison_destroy(result->comparison);
        result->comparison = NULL;
    }
}

static JobResult run_job(Worker *worker) {
    const Monitor monitor = {worker->threads, &worker->cancel, record_progress, worker};
    const Job *job = &worker->job;
    const Request request = {.warm = job->base, .quick = !job->sharpens};
    JobResult result = {0};
    Error *error = &result.error;
    if (job->kind == JOB_SOLVE)
        result.solution = solve_game(&worker->game, &request, &monitor, error);
    else if (job->kind == JOB_VERIFY)
        result.verification = run_verification(job->base, &monitor, error);
    else if (job->kind == JOB_COMPARE)
        run_comparison(worker, &request, &monitor, &result);
    else if (job->kind == JOB_COALITIONS)
        result.coalitions = coalitions_create(&worker->game, &monitor, error);
    else if (job->kind == JOB_SWEEP)
        result.sweep = sweep_run_pair(&worker->game, &job->range, &job->range_2, &request, &monitor,
                                      share_points, worker, error);
    else
        result.departure = departure_follow(job->base, job->departure, &monitor, error);
    solution_release(job->base);
    return result;
}

static void *work(void *context) {
    Worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    while (worker->pending || !worker->quitting) {
        if (!worker->pending) {
            pthread_cond_wait(&worker->wake, &worker->lock);
            continue;
        }
        pthread_mutex_unlock(&worker->lock);
        const JobResult result = run_job(worker);
        pthread_mutex_lock(&worker->lock);
        worker->result = result;
        sweep_destroy(worker->partial);
        worker->partial = NULL;
        worker->pending = false;
        worker->finished = write(worker->pipe[1], "", 1) == 1;
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

/* Signals are for the main thread. The stack is set because a memory cap may allow less. */
static int spawn(Worker *worker) {
    sigset_t all, previous;
    pthread_attr_t attributes;
    sigfillset(&all);
    rescue_admit_faults(&all);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (size_t)4 << 20);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    const int failure = pthread_create(&worker->thread, &attributes, work, worker);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
    return failure;
}

static void release(Worker *worker) {
    close(worker->pipe[0]);
    close(worker->pipe[1]);
    pthread_cond_destroy(&worker->wake);
    pthread_mutex_destroy(&worker->lock);
    job_result_finish(&worker->result);
    free(worker);
}

Worker *worker_create(int threads, Error *error) {
    Worker *worker = calloc(1, sizeof *worker);
    if (worker && pipe2(worker->pipe, O_CLOEXEC | O_NONBLOCK) == 0) {
        worker->threads = threads;
        pthread_mutex_init(&worker->lock, NULL);
        pthread_cond_init(&worker->wake, NULL);
        if (spawn(worker) == 0)
            return worker;
        release(worker);
    } else {
        free(worker);
    }
    error_set(
        error, ERROR_SYSTEM,
        "cannot start the solver's thread; raise the limits on memory, processes and open files");
    return NULL;
}

void worker_destroy(Worker *worker) {
    if (!worker)
        return;
    worker_cancel(worker);
    pthread_mutex_lock(&worker->lock);
    worker->quitting = true;
    pthread_cond_signal(&worker->wake);
    pthread_mutex_unlock(&worker->lock);
    pthread_join(worker->thread, NULL);
    release(worker);
}

void worker_start(Worker *worker, const Game *game, Job job) {
    pthread_mutex_lock(&worker->lock);
    worker->game = *game;
    worker->job = job;
    solution_retain(job.base);
    worker->cancel = false;
    worker->trace.activity = "starting";
    worker->trace.players = worker->trace.count = worker->trace.total = 0;
    worker->reports = 0;
    worker->stride = 1;
    worker->next_partial = worker->started = clock_seconds();
    worker->pending = true;
    pthread_cond_signal(&worker->wake);
    pthread_mutex_unlock(&worker->lock);
}

void worker_cancel(Worker *worker) {
    worker->cancel = true;
}

bool worker_collect(Worker *worker, JobResult *result) {
    char byte = 0;
    pthread_mutex_lock(&worker->lock);
    const bool finished = worker->finished && read(worker->pipe[0], &byte, 1) == 1;
    if (finished) {
        *result = worker->result;
        worker->result = (JobResult){0};
        worker->finished = false;
    }
    pthread_mutex_unlock(&worker->lock);
    return finished;
}

void worker_trace(Worker *worker, Trace *trace) {
    pthread_mutex_lock(&worker->lock);
    memcpy(trace, &worker->trace,
           offsetof(Trace, residual) + (size_t)worker->trace.players * sizeof trace->residual[0]);
    pthread_mutex_unlock(&worker->lock);
}

Sweep *worker_take_partial(Worker *worker) {
    pthread_mutex_lock(&worker->lock);
    Sweep *partial = worker->partial;
    worker->partial = NULL;
    pthread_mutex_unlock(&worker->lock);
    return partial;
}

int worker_descriptor(const Worker *worker) {
    return worker->pipe[0];
}

int worker_threads(const Worker *worker) {
    return worker->threads > 0 ? worker->threads : parallel_default_threads();
}
