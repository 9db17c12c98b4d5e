#include "solve/commitment.h"

#include <math.h>
#include <string.h>

/* A game that begins at this time and state. Destroy its rules. */
static Attempt start_afresh(const Solution *solution, double time, const double *x,
                            const Monitor *monitor) {
    const Monitor silent = monitor_silent(monitor);
    Plan plan = solution->plan;
    Attempt attempt = {0};
    plan.method->run(&(Problem){solution->model, solution->deciders, x, .monitor = &silent,
                                .time = model_has_end(solution->model) ? time : 0},
                     &plan, &attempt);
    return attempt;
}

static void answer_later_points(Solution *solution, const Monitor *monitor) {
    const Model *model = solution->model;
    for (int i = 0; i < solution->point_count; i++) {
        Point *point = &solution->points[i];
        Attempt fresh = start_afresh(solution, solution->point_time, point->state, monitor);
        for (int c = 0; c < model->controls; c++)
            point->control[c] = fresh.outcome ? NAN : fresh.rules->control[c];
        for (int p = 0; p < model->players; p++)
            point->value[p] = fresh.outcome ? NAN : fresh.rules->worth[p];
        if (fresh.outcome)
            solution_warn(solution, "no figures for point %d: %s", i + 1, fresh.message);
        solution_add_error(solution, SOURCE_TIME_STEP, (Errors){0, fresh.error, fresh.error});
        rules_destroy(fresh.rules);
    }
}

static void copy_path(Solution *solution) {
    const Rules *plan = solution->attempt.rules;
    const Model *model = solution->model;
    Path *path = &solution->path;
    Pool pool = {0};
    Batch at;
    batch_init(&at, model, &pool);
    at.count = 1;
    for (int s = 0; !pool.failed && s < path->count; s++) {
        double x[MAX_DIMS], u[MAX_DIMS];
        schedule_sample(plan, plan->state, model->states, path->time[s], x);
        schedule_sample(plan, plan->control, model->controls, path->time[s], u);
        batch_time(&at)[0] = path->time[s];
        for (int k = 0; k < model->states; k++)
            path->state[k * path->count + s] = at.x[k][0] = x[k];
        batch_bounds(&at);
        for (int c = 0; c < model->controls; c++)
            path->control[c * path->count + s] = clamp(u[c], at.lower[c][0], at.upper[c][0]);
    }
    attempt_starved(&solution->attempt, pool.failed);
    pool_finish(&pool);
}

static void measure_restart(const Solution *solution, const Monitor *monitor, Restart *restart) {
    const Rules *plan = solution->attempt.rules;
    const Model *model = solution->model;
    double x[MAX_DIMS], worth[MAX_DIMS];
    schedule_sample(plan, plan->state, model->states, restart->time, x);
    schedule_sample(plan, plan->worth, model->players, restart->time, worth);
    Attempt fresh = start_afresh(solution, restart->time, x, monitor);
    const double kept = worth[model->leader];
    restart->gain = fresh.outcome ? NAN : fresh.rules->worth[model->leader] - kept;
    restart->error = (fmax(solution->error, 1e-8) + fresh.error) *
                     fmax(fabs(kept), solution->size.value[model->leader]);
    rules_destroy(fresh.rules);
}

/* At evenly spaced samples of the path, from its start, where there is nothing to gain. */
static void measure_restarts(Solution *solution, const Monitor *monitor) {
    const Path *path = &solution->path;
    const int wanted = solution->plan.method->may_not_hold && solution->model->states <= 3
                           ? MAX_RESTARTS - 1
                           : 10,
              spans = min_int(wanted, path->count - 1);
    solution->restarts = 1;
    for (int i = 1; i <= spans; i++) {
        Restart *restart = &solution->restart[solution->restarts];
        restart->time = path->time[i * (path->count - 1) / spans];
        if (restart->time >= solution->model->end_time * (1 - 1e-9))
            break;
        measure_restart(solution, monitor, restart);
        solution->restarts++;
    }
}

void commitment_conclude(Solution *solution, const Monitor *monitor) {
    Rules *plan = solution->attempt.rules;
    const Model *model = solution->model;
    if (model_has_end(model)) {
        memcpy(solution->end_state, plan->rest, sizeof plan->rest);
        schedule_sample(plan, plan->control, model->controls, model->end_time,
                        solution->end_control);
    }
    if (solution->point_time > 0)
        answer_later_points(solution, monitor);
    if (isnan(solution->path_asked.step))
        copy_path(solution);
    if (model->leader >= 0 && solution->path.count)
        measure_restarts(solution, monitor);
    schedule_commit(plan);
    attempt_cancelled(&solution->attempt, monitor);
}
