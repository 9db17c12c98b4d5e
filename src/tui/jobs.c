#include "tui/jobs.h"

#include "base/clock.h"
#include "game/complete.h"

/* Solves that take longer wait for `s`. Value iteration is there to be watched, so its bar is
 * lower. */
static const double QUICK_SECONDS = 1, QUICK_ITERATION_SECONDS = 0.2, QUICK_NODES = 20000;

/* A sweep that ends sooner replaces the last one whole, without a flicker of coarse ones. */
static const double PARTIAL_AFTER_SECONDS = 0.15;

static void replace_sweep(Jobs *jobs, Sweep **kept, Sweep *sweep) {
    jobs->redraw |= *kept != sweep;
    sweep_destroy(*kept);
    *kept = sweep;
}

void jobs_follow_pin(Jobs *jobs, Solution *pinned) {
    const Sweep *sweep = jobs_result(jobs, JOB_SWEEP)->sweep;
    if (pinned != jobs->pin) {
        replace_sweep(jobs, &jobs->pinned_sweep, NULL);
        solution_release(jobs->pin);
        jobs->pin = solution_retain(pinned);
        jobs->pin_is_behind = true;
    }
    if (!pinned || !sweep || !jobs->pin_is_behind || pinned != jobs_solution(jobs) ||
        !jobs->slot[JOB_SWEEP].problem ||
        jobs->slot[JOB_SWEEP].problem != jobs->slot[JOB_SOLVE].problem)
        return;
    replace_sweep(jobs, &jobs->pinned_sweep, sweep_snapshot(sweep));
    jobs->pin_is_behind = false;
}

bool jobs_are_quick(const Jobs *jobs) {
    const Plan *plan = &jobs->plan;
    const Solution *last = jobs_result(jobs, JOB_SOLVE)->solution;
    const bool iterates = plan->method->sweeps;
    const bool comparable = last && game_method(&last->game) == game_method(jobs_game(jobs)) &&
                            last->game.states == jobs_game(jobs)->states &&
                            last->plan.step == plan->step &&
                            (plan->nodes == last->plan.nodes || !method_has_grid(plan->method));
    if (!jobs->live || jobs->plan_error.kind)
        return false;
    if (comparable)
        return jobs->slot[JOB_SOLVE].seconds < (iterates ? QUICK_ITERATION_SECONDS : QUICK_SECONDS);
    return !iterates && plan->nodes <= (plan->step > 0 ? QUICK_NODES / 2 : QUICK_NODES);
}

static void abandon(Jobs *jobs) {
    if (!jobs->busy || jobs->abandoned)
        return;
    worker_cancel(jobs->worker);
    jobs->abandoned = true;
    jobs->slot[jobs->running].attempted = jobs->slot[jobs->running].problem;
}

void jobs_invalidate(Jobs *jobs, JobKind kind) {
    if (jobs->running == kind)
        abandon(jobs);
    jobs->slot[kind].attempted = jobs->slot[kind].problem = 0;
    if (kind == JOB_SWEEP)
        replace_sweep(jobs, &jobs->partial, NULL);
}

void jobs_request(Jobs *jobs, JobKind kind) {
    jobs->requested = true;
    jobs->cancelled = false;
    jobs->verify |= kind == JOB_VERIFY;
    if (jobs->running != JOB_SOLVE && jobs->running != kind)
        abandon(jobs);
}

void jobs_repeat(Jobs *jobs, JobKind kind) {
    if (!jobs_running(jobs, kind))
        jobs_invalidate(jobs, kind);
    jobs_request(jobs, kind);
}

void jobs_cancel(Jobs *jobs) {
    abandon(jobs);
    jobs->cancelled = true;
    jobs->requested = jobs->verify = false;
}

void jobs_keep_quick(Jobs *jobs) {
    if (!jobs_sharpening(jobs))
        return;
    abandon(jobs);
    jobs->slot[JOB_SOLVE].provisional = jobs->slot[jobs->running].provisional = false;
    jobs->verify = false;
}

void jobs_game_changed(Jobs *jobs) {
    jobs->plan_error.kind = ERROR_NONE;
    const bool planned = plan_make(jobs_game(jobs), &jobs->plan, &jobs->plan_error);
    Error ignored;
    jobs->half_built = !planned && !game_check_complete(jobs_game(jobs), &ignored);
    jobs->forecast = planned && jobs->plan.asked.method
                         ? work_forecast(jobs_game(jobs), &jobs->plan)
                         : (Forecast){0};
    if (jobs->busy && jobs->slot[jobs->running].attempted == history_now(jobs->history)->problem)
        return;
    abandon(jobs);
    jobs->requested = jobs->verify = jobs->cancelled = false;
}

void jobs_finish(Jobs *jobs) {
    replace_sweep(jobs, &jobs->partial, NULL);
    jobs_follow_pin(jobs, NULL);
    for (int kind = 0; kind < JOB_COUNT; kind++) {
        job_result_finish(&jobs->slot[kind].result);
        jobs->slot[kind] = (Slot){0};
    }
}

void jobs_forget(Jobs *jobs) {
    abandon(jobs);
    jobs_finish(jobs);
    jobs->trace.count = jobs->trace.players = 0;
}

static bool is_provisional(const JobResult *result) {
    for (int n = 0; result->comparison && n < result->comparison->count; n++)
        if (result->comparison->listed[n]->provisional)
            return true;
    return result->solution && result->solution->provisional;
}

/* Whether the sharp result converged wherever the quick one did. */
static bool supersedes(const JobResult *sharp, const JobResult *quick) {
    if (!sharp->comparison)
        return solution_converged(sharp->solution);
    for (int id = 0; id < CONCEPT_COUNT; id++)
        if (solution_converged(quick->comparison->solution[id]) &&
            !solution_converged(sharp->comparison->solution[id]))
            return false;
    return true;
}

static const JobResult *take_sharpened(Jobs *jobs, JobResult *result) {
    Slot *slot = &jobs->slot[jobs->running];
    slot->provisional = false;
    if (!supersedes(result, &slot->result)) {
        job_result_finish(result);
        return NULL;
    }
    job_result_finish(&slot->result);
    slot->result = *result;
    if (jobs->running == JOB_SOLVE) {
        worker_trace(jobs->worker, &jobs->trace);
        jobs_invalidate(jobs, JOB_VERIFY);
        jobs_invalidate(jobs, JOB_DEPART);
    }
    return &slot->result;
}

static void take_partial(Jobs *jobs) {
    if (!jobs_running(jobs, JOB_SWEEP) || clock_seconds() - jobs->started < PARTIAL_AFTER_SECONDS)
        return;
    Sweep *partial = worker_take_partial(jobs->worker);
    if (partial)
        replace_sweep(jobs, &jobs->partial, partial);
}

const JobResult *jobs_collect(Jobs *jobs) {
    Slot *slot = &jobs->slot[jobs->running];
    JobResult result;
    if (!jobs->busy)
        return NULL;
    jobs->busy = !worker_collect(jobs->worker, &result);
    if (!jobs->abandoned && !jobs->sharpens)
        worker_trace(jobs->worker, jobs->running == JOB_SOLVE ? &jobs->trace : &jobs->progress);
    take_partial(jobs);
    if (jobs->busy)
        return NULL;
    if (jobs->abandoned) {
        job_result_finish(&result);
        return NULL;
    }
    if (jobs->sharpens)
        return take_sharpened(jobs, &result);
    job_result_finish(&slot->result);
    *slot = (Slot){result, slot->attempted, slot->attempted, clock_seconds() - jobs->started,
                   is_provisional(&result)};
    jobs->verify &= jobs->running != JOB_VERIFY;
    if (jobs->running == JOB_SWEEP) {
        replace_sweep(jobs, &jobs->partial, NULL);
        jobs->pin_is_behind = true;
    }
    return &slot->result;
}

static bool is_due(const Jobs *jobs, JobKind kind) {
    const Slot *slot = &jobs->slot[kind];
    const bool needs_solution = kind == JOB_VERIFY || kind == JOB_DEPART;
    if (jobs_fresh(jobs, kind) || jobs->cancelled ||
        (needs_solution && !(jobs_solution(jobs) && jobs_fresh(jobs, JOB_SOLVE))))
        return false;
    if (kind == JOB_VERIFY)
        return jobs->verify;
    return jobs->requested || kind == JOB_DEPART ||
           (jobs_are_quick(jobs) && (kind == JOB_SOLVE || slot->seconds < QUICK_SECONDS));
}

static bool needs_sharpening(const Jobs *jobs, JobKind kind) {
    return jobs->slot[kind].provisional && jobs_fresh(jobs, kind) && !jobs->cancelled;
}

/* Returns false if there is nothing to do. */
static bool choose_next(const Jobs *jobs, Job *job) {
    const JobKind wanted = job->kind, order[] = {JOB_SOLVE, JOB_VERIFY, wanted};
    for (int i = 0; i < COUNT_OF(order); i++) {
        if (!is_due(jobs, order[i]))
            continue;
        /* A verdict on an answer that is about to be replaced would be of no use. */
        job->sharpens = order[i] == JOB_VERIFY && needs_sharpening(jobs, JOB_SOLVE);
        job->kind = job->sharpens ? JOB_SOLVE : order[i];
        return true;
    }
    job->kind = needs_sharpening(jobs, wanted) ? wanted : JOB_SOLVE;
    job->sharpens = true;
    return needs_sharpening(jobs, job->kind);
}

void jobs_start_next(Jobs *jobs, Job wanted) {
    Job job = wanted;
    if (jobs->half_built || !choose_next(jobs, &job))
        return;
    if (jobs_sharpening(jobs) && !(job.sharpens && job.kind == jobs->running))
        abandon(jobs);
    if (jobs->busy)
        return;
    jobs->busy = true;
    jobs->abandoned = false;
    jobs->running = job.kind;
    jobs->sharpens = job.sharpens;
    jobs->started = clock_seconds();
    jobs->slot[job.kind].attempted = history_now(jobs->history)->problem;
    jobs->progress.total = 0;
    if (job.kind == JOB_SWEEP)
        replace_sweep(jobs, &jobs->partial, NULL);
    /* With no warm start, the sharp answer is the one that the commands give. */
    job.base = job.sharpens ? NULL : jobs_solution(jobs);
    worker_start(jobs->worker, jobs_game(jobs), job);
}
