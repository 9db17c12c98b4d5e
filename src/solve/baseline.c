#include "solve/baseline.h"

#include <string.h>

static bool trace(Baseline *baseline, const Model *model, const Monitor *monitor) {
    flow_init(&baseline->flow, model, baseline->rules, &baseline->pool);
    if (!baseline->pool.failed)
        orbit_trace(&baseline->orbit, &baseline->flow, baseline->initial, false, monitor);
    return !baseline->pool.failed;
}

bool baseline_init(Baseline *baseline, const Solution *solution, const Monitor *monitor) {
    const Model *model = solution->model;
    const Orbit *orbit = &baseline->orbit;
    *baseline = (Baseline){.rules = solution->attempt.rules};
    for (int k = 0; k < model->states; k++)
        baseline->initial[k] = game_initial(&solution->game, k);
    orbit_init(&baseline->orbit, model, &baseline->pool);
    if (!trace(baseline, model, monitor))
        return false;
    if (game_concept(&solution->game) != CONCEPT_OPEN_LOOP || baseline->rules->kind != RULES_AFFINE)
        return true;
    /* In an open-loop equilibrium the others keep to their paths, whatever the state does. */
    Rules *schedule = baseline->committed =
        rules_schedule(model, solution->plan.step, orbit->count);
    if (!schedule)
        return false;
    memcpy(schedule->time, orbit->time, (size_t)orbit->count * sizeof(double));
    memcpy(schedule->control, orbit->control,
           (size_t)(orbit->count * model->controls) * sizeof(double));
    memcpy(schedule->rest, orbit->steady_state, sizeof schedule->rest);
    baseline->rules = schedule;
    return trace(baseline, model, monitor);
}

void baseline_finish(Baseline *baseline) {
    rules_destroy(baseline->committed);
    pool_finish(&baseline->pool);
}
