#include "analysis/baseline.h"

#include <string.h>

#include "analysis/anchor.h"

static bool trace(Baseline *baseline, const Model *model, const Monitor *monitor) {
    const Rules *anchored = anchor_rules(baseline->rules, ANCHOR_EVERYONE, &baseline->pool);
    return !baseline->pool.failed &&
           tracing_start(&baseline->undisturbed, model, anchored, monitor);
}

bool baseline_init(Baseline *baseline, const Solution *solution, const Monitor *monitor) {
    const Model *model = solution->model;
    const Orbit *orbit = &baseline->undisturbed.orbit;
    *baseline = (Baseline){.rules = solution->attempt.rules};
    if (!trace(baseline, model, monitor))
        return false;
    if (!game_concept(&solution->game)->commits || baseline->rules->ops->follows_time)
        return true;
    /* In an open-loop equilibrium the others keep to their paths, whatever the state does. */
    Rules *schedule = baseline->committed = rules_planned(model, solution->plan.step, orbit->count);
    if (!schedule)
        return false;
    schedule_commit(schedule);
    memcpy(schedule->state, orbit->state, (size_t)(orbit->count * model->states) * sizeof(double));
    memcpy(schedule->time, orbit->time, (size_t)orbit->count * sizeof(double));
    memcpy(schedule->control, orbit->control,
           (size_t)(orbit->count * model->controls) * sizeof(double));
    memcpy(schedule->rest, orbit->steady_state, sizeof schedule->rest);
    baseline->rules = schedule;
    pool_finish(&baseline->undisturbed.pool);
    return trace(baseline, model, monitor);
}

void baseline_finish(Baseline *baseline) {
    rules_destroy(baseline->committed);
    pool_finish(&baseline->pool);
    pool_finish(&baseline->undisturbed.pool);
}
