/* Decides what the worker does next, and takes in its results. */
#include "base/clock.h"
#include "tui/app.h"

/* Solves that take longer wait for `s`. Value iteration is there to be watched, so its bar is
 * lower. */
static const double QUICK_SECONDS = 1, QUICK_ITERATION_SECONDS = 0.2, QUICK_NODES = 20000;

JobKind view_job(View view) {
    return view == VIEW_COMPARE ? JOB_COMPARE
           : view == VIEW_SWEEP ? JOB_SWEEP
           : view == VIEW_BEAT  ? JOB_DEPART
                                : JOB_SOLVE;
}

bool jobs_are_quick(const App *app) {
    const Plan *plan = &app->jobs.plan;
    const Solution *last = app_result(app, JOB_SOLVE)->solution;
    const bool iterates = plan->method->sweeps;
    const bool comparable = last && game_method(&last->game) == game_method(app_game(app)) &&
                            last->game.states == app_game(app)->states &&
                            last->plan.step == plan->step &&
                            (plan->nodes == last->plan.nodes || !method_has_grid(plan->method));
    if (!app->jobs.live || app->jobs.plan_error.kind)
        return false;
    if (comparable)
        return app->jobs.slot[JOB_SOLVE].seconds <
               (iterates ? QUICK_ITERATION_SECONDS : QUICK_SECONDS);
    return !iterates && plan->nodes <= (plan->step > 0 ? QUICK_NODES / 2 : QUICK_NODES);
}

static void abandon(Jobs *jobs) {
    if (!jobs->busy || jobs->abandoned)
        return;
    worker_cancel(jobs->worker);
    jobs->abandoned = true;
    jobs->slot[jobs->running].attempted = jobs->slot[jobs->running].problem;
}

void jobs_invalidate(App *app, JobKind kind) {
    if (app->jobs.running == kind)
        abandon(&app->jobs);
    app->jobs.slot[kind].attempted = app->jobs.slot[kind].problem = 0;
    app->figure_stale = true;
}

void jobs_request(App *app, JobKind kind) {
    Jobs *jobs = &app->jobs;
    jobs->requested = true;
    jobs->cancelled = false;
    jobs->verify |= kind == JOB_VERIFY;
    if (jobs->running != JOB_SOLVE && jobs->running != kind)
        abandon(jobs);
}

void jobs_cancel(App *app) {
    abandon(&app->jobs);
    app->jobs.cancelled = true;
    app->jobs.requested = app->jobs.verify = false;
}

void jobs_game_changed(App *app) {
    Jobs *jobs = &app->jobs;
    jobs->plan_error.kind = ERROR_NONE;
    plan_make(app_game(app), &jobs->plan, &jobs->plan_error);
    app->figure_stale = true;
    if (jobs->busy && jobs->slot[jobs->running].attempted == app_revision(app)->problem)
        return;
    abandon(jobs);
    jobs->requested = jobs->verify = jobs->cancelled = false;
}

void jobs_forget(App *app) {
    abandon(&app->jobs);
    figure_finish(&app->figure);
    for (int kind = 0; kind < JOB_COUNT; kind++) {
        job_result_finish(&app->jobs.slot[kind].result);
        app->jobs.slot[kind] = (Slot){0};
    }
    app->jobs.trace.count = app->jobs.trace.players = 0;
}

static void announce(App *app, const JobResult *result) {
    if (app->mode != MODE_NORMAL)
        return;
    if (result->verification)
        app_say(app, result->verification->passed ? ROLE_GOOD : ROLE_WARNING, "Verify %s.",
                result->verification->verdict);
    else if (solution_converged(result->solution) && result->solution->warnings && !*app->message)
        app_say(app, ROLE_WARNING, "Warning: %s.", result->solution->warning[0]);
}

static void collect(App *app) {
    Jobs *jobs = &app->jobs;
    Slot *slot = &jobs->slot[jobs->running];
    JobResult result;
    const bool finished = worker_collect(jobs->worker, &result);
    if (!jobs->abandoned)
        worker_trace(jobs->worker, jobs->running == JOB_SOLVE ? &jobs->trace : &jobs->progress);
    app->figure_stale |= finished || view_shown(app) == VIEW_CONVERGENCE;
    jobs->busy = !finished;
    if (finished && jobs->abandoned) {
        job_result_finish(&result);
    } else if (finished) {
        job_result_finish(&slot->result);
        *slot = (Slot){result, slot->attempted, slot->attempted, clock_seconds() - jobs->started};
        jobs->verify &= jobs->running != JOB_VERIFY;
        announce(app, &slot->result);
    }
}

static bool is_due(const App *app, JobKind kind) {
    const Jobs *jobs = &app->jobs;
    const Slot *slot = &jobs->slot[kind];
    const bool needs_solution = kind == JOB_VERIFY || kind == JOB_DEPART;
    if (app_fresh(app, kind) || jobs->cancelled || (kind == JOB_SWEEP && !app->range.count) ||
        (needs_solution && !(app_solution(app) && app_fresh(app, JOB_SOLVE))))
        return false;
    if (kind == JOB_VERIFY)
        return jobs->verify;
    return jobs->requested || kind == JOB_DEPART ||
           (jobs_are_quick(app) && (kind == JOB_SOLVE || slot->seconds < QUICK_SECONDS));
}

void jobs_advance(App *app) {
    Jobs *jobs = &app->jobs;
    if (jobs->busy)
        collect(app);
    const JobKind order[] = {JOB_SOLVE, JOB_VERIFY, view_job(app->view)};
    for (int i = 0; i < COUNT_OF(order) && !jobs->busy; i++) {
        if (!is_due(app, order[i]))
            continue;
        jobs->busy = true;
        jobs->abandoned = false;
        jobs->running = order[i];
        jobs->started = clock_seconds();
        jobs->slot[order[i]].attempted = app_revision(app)->problem;
        jobs->progress.total = 0;
        worker_start(jobs->worker, app_game(app),
                     (Job){order[i], app_solution(app), app->range, app_departure(app)});
    }
}
