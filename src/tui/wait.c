#include "tui/wait.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"

static double worst_residual(const Trace *trace, int sample) {
    double worst = 0;
    for (int i = 0; i < trace->players; i++)
        worst = fmax(worst, trace->residual[i][sample]);
    return worst;
}

/* Residuals fall geometrically, so extend the line of the recent past down to the tolerance. The
 * first tenfold fall says little of that line, so until then sweeps are timed and their number is
 * the forecast's. */
static double solve_left(const Jobs *jobs) {
    const Trace *trace = &jobs->trace;
    const bool sweeps = jobs->plan.method->sweeps;
    if (trace->count < 3 || (sweeps && strcmp(trace->activity, jobs->plan.method->name) != 0))
        return NAN;
    const int last = trace->count - 1, earlier = 2 * last / 3;
    const double span = trace->seconds[last] - trace->seconds[earlier];
    const double each = span / (trace->iteration[last] - trace->iteration[earlier]);
    const double now = worst_residual(trace, last), done = trace->iteration[last];
    if (done < jobs->forecast.sweeps && now > 0.1 * worst_residual(trace, 0))
        return each * (jobs->forecast.sweeps - done);
    const double rate = log(worst_residual(trace, earlier) / now) / span;
    if (!(rate > 0))
        return NAN;
    const double left = fmax(0, log(now / jobs->plan.tolerance) / rate);
    const double most = (double)jobs->plan.max_iterations;
    return most > 0 ? fmin(left, each * (most - done)) : left;
}

double wait_left(const Jobs *jobs) {
    const Trace *trace = jobs->running == JOB_SOLVE ? &jobs->trace : &jobs->progress;
    if (!trace->total)
        return jobs->running == JOB_SOLVE ? solve_left(jobs) : NAN;
    return trace->done
               ? (clock_seconds() - jobs->started) * (trace->total - trace->done) / trace->done
               : NAN;
}

double wait_for_solve(const Jobs *jobs) {
    enum { NODES_FOR_A_THREAD = 300 };
    const double threads =
        clamp(jobs->plan.nodes / NODES_FOR_A_THREAD, 1, worker_threads(jobs->worker));
    const double whole = jobs->forecast.work / threads;
    if (!jobs_running(jobs, JOB_SOLVE))
        return jobs_fresh(jobs, JOB_SOLVE) ? NAN : whole;
    const double left = wait_left(jobs);
    return isfinite(left) ? left : whole - (clock_seconds() - jobs->started);
}
