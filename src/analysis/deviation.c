#include "analysis/deviation.h"

#include <math.h>

#include "analysis/detour.h"
#include "base/parallel.h"
#include "simulate/rests.h"

enum { MAX_FREE_STEPS = 20000 };
enum { DECAYS = 14 }; /* time constants in which a disturbance dies away */
/* A detour is free for so many times 1 / discount, if that takes no more steps than this. */
enum { DETOUR_SPANS = 5, DETOUR_STEPS = 1000 };

typedef struct {
    Study study, far; /* the second lasts long enough to reach another steady state */
    bool has_detours;
    Deviation *best; /* by player */
    atomic_int done;
    atomic_bool starved;
} Inquest;

/* Returns false when out of memory. */
static bool find_best(const Inquest *inquest, int player, Deviation *best) {
    const Study *study = &inquest->study;
    Pool pool = {0};
    Deviator deviator;
    deviator_init(&deviator, study, study->rules, player, &pool);
    bool allocated = !pool.failed;
    *best = (Deviation){NAN};
    if (allocated && !study->too_stiff) {
        const double start = deviator_simulate(&deviator, deviator.offset);
        best->gain = (deviator_climb(&deviator, start) - start) / deviator_unit(&deviator);
        allocated = !inquest->has_detours || detours_try(&inquest->far, player, best);
    }
    pool_finish(&pool);
    return allocated;
}

static void study_player(void *context, int player, int thread) {
    Inquest *inquest = context;
    const Study *study = &inquest->study;
    if (!find_best(inquest, player, &inquest->best[player]))
        inquest->starved = true;
    const int done = ++inquest->done;
    if (thread == 0)
        monitor_report(study->monitor, (Progress){.activity = "verifying",
                                                  .done = done,
                                                  .total = study->rules->model->players});
}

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

/* Linear motion has a single basin, and so has the spread and decay of stocks. */
static bool may_have_basins(const Model *model) {
    return !model->linear_quadratic && !model->quadratic_values && !model->holds_stocks &&
           model->states <= MAX_SEARCHED_STATES;
}

bool deviations_find(const Rules *rules, const Orbit *orbit, const Monitor *monitor,
                     Deviation *best) {
    Pool pool = {0};
    Inquest inquest = {{.rules = rules, .orbit = orbit, .monitor = monitor}, .best = best};
    Study *study = &inquest.study;
    Flow flow;
    flow_init(&flow, rules->model, rules, &pool);
    study->direct = flow.direct = orbit->direct;
    inquest.far = *study;
    const bool ends = model_has_end(rules->model);
    if (ends)
        lay_out_to_end(study, &flow, &pool);
    else
        lay_out_time(study, &flow, 0, &pool);
    if (orbit->endless)
        measure_controls(study, &pool);
    inquest.has_detours = !pool.failed && may_have_basins(rules->model) && !study->truncated;
    if (ends)
        inquest.far = *study;
    else if (inquest.has_detours)
        lay_out_time(&inquest.far, &flow,
                     fmin(DETOUR_SPANS * study->span,
                          DETOUR_STEPS * study->tau[max_int(study->steps - 1, 0)]),
                     &pool);
    const bool allocated = !pool.failed;
    if (allocated)
        parallel_for(rules->model->players, monitor->threads, study_player, &inquest);
    pool_finish(&pool);
    return allocated && !inquest.starved;
}
