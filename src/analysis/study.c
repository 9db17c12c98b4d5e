#include "analysis/study.h"

#include <math.h>

enum { MAX_FREE_STEPS = 20000 };
enum { DECAYS = 14 }; /* time constants in which a disturbance dies away */

/* Offsets are free until the path has settled; as long again lets their effects die away. */
static void lay_out_time(Study *study, const Flow *flow, double least_horizon, Pool *pool) {
    const Orbit *orbit = study->orbit;
    const Model *model = flow->at.model;
    study->time = pool_doubles(pool, 2 * MAX_FREE_STEPS + 1);
    study->tau = pool_doubles(pool, 2 * MAX_FREE_STEPS + 1);
    if (pool->failed)
        return;
    const double end = orbit->time[orbit->count - 1];
    const double settled = fmax(end, DECAYS / fmax(orbit->slowest, 1e-300));
    /* Without discounting, or on a path that grows, the last payoff cannot stand for the rest. */
    const bool endless =
        model->discount == 0 || orbit->endless || (!orbit->settles && study->rules->quadratic);
    double horizon = fmax(least_horizon, fmin(settled, 25 / model->discount));
    if (endless && !(orbit->slowest > 0))
        horizon = fmin(horizon, fmax(end / 2, DECAYS / model->pace));
    if (orbit->endless) /* the rules hold no further than the orbit went */
        horizon = fmin(end / 2, 25 / model->discount);
    study->span = model->discount > 0 ? 1 / model->discount : horizon / DECAYS;
    double tau = 0;
    int step = 0;
    for (; !study->free_steps || (study->time[step] < 2 * horizon && step < 2 * MAX_FREE_STEPS);
         step++) {
        tau = study->tau[step] = flow_next_step(flow, tau, orbit->fastest);
        study->time[step + 1] = study->time[step] + tau;
        if (!study->free_steps && (study->time[step + 1] >= horizon || step + 1 == MAX_FREE_STEPS))
            study->free_steps = step + 1;
    }
    study->steps = step;
    study->permanent = !endless && study->time[study->free_steps] >= settled;
    study->truncated = endless || (study->time[step] < end && study->time[step] < horizon);
    study->too_stiff = study->truncated && !study->rules->valued;
}

/* The orbit's own steps were fitted to rules that change with time. */
static void lay_out_to_end(Study *study, const Flow *flow, Pool *pool) {
    const Orbit *orbit = study->orbit;
    study->free_steps = study->steps = orbit->count - 1;
    study->time = orbit->time;
    study->tau = pool_doubles(pool, (size_t)orbit->count);
    for (int step = 0; !pool->failed && step < study->steps; step++)
        study->tau[step] = orbit->time[step + 1] - orbit->time[step];
    study->span = flow->at.model->end_time;
    study->truncated = study->too_stiff = !orbit->direct && study->steps > ORBIT_ACCURATE_STEPS;
}

static void measure_controls(Study *study, Pool *pool) {
    const int controls = study->rules->model->controls;
    study->control_size = pool_doubles(pool, (size_t)(study->steps + 1) * (size_t)controls);
    for (int step = 0, cursor = 0; !pool->failed && step <= study->steps; step++)
        orbit_sample(study->orbit, study->orbit->control, controls, study->time[step], &cursor,
                     study->control_size + step * controls);
}

void study_init(Study *study, const Rules *rules, const Orbit *orbit, double least_horizon,
                const Monitor *monitor, Pool *pool) {
    *study = (Study){.rules = rules, .orbit = orbit, .monitor = monitor, .direct = orbit->direct};
    Flow flow;
    flow_init(&flow, rules->model, rules, pool);
    flow.direct = orbit->direct;
    if (model_has_end(rules->model))
        lay_out_to_end(study, &flow, pool);
    else
        lay_out_time(study, &flow, least_horizon, pool);
    if (orbit->endless)
        measure_controls(study, pool);
}
