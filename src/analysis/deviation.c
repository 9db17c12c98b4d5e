#include "analysis/deviation.h"

#include <math.h>

#include "analysis/commitment.h"
#include "analysis/detour.h"
#include "base/parallel.h"
#include "simulate/rests.h"

/* A detour is free for so many times 1 / discount, if that takes no more steps than this. */
enum { DETOUR_SPANS = 5, DETOUR_STEPS = 1000 };

typedef struct {
    Study study, far; /* the second lasts long enough to reach another steady state */
    bool has_detours;
    Deviation *best; /* by player */
    atomic_int done;
    atomic_bool starved;
} Inquest;

/* Paths that meet only first-order conditions may sit at a saddle or a trough of the player's
 * welfare, where a climb has no slope to start on. */
static double climb_after_kick(Deviator *deviator) {
    const double kick = 0.02;
    for (int step = 0; step <= deviator->study->free_steps; step++)
        for (int own = 0; own < deviator->owned; own++)
            deviator->offset[step * deviator->owned + own] =
                step < deviator->study->free_steps
                    ? kick / (1 + own) *
                          deviator_control_size(deviator, step, deviator->control[own])
                    : 0;
    double welfare = deviator_simulate(deviator, deviator->offset);
    for (int round = 0; round < 2; round++)
        welfare = deviator_climb(deviator, welfare);
    return welfare;
}

/* Returns false when out of memory. */
static bool find_best(const Inquest *inquest, int player, Deviation *best) {
    const Study *study = &inquest->study;
    if (commitment_applies(study->rules, player) && !study->too_stiff)
        return commitment_challenge(study, best);
    Pool pool = {0};
    Deviator deviator;
    deviator_init(&deviator, study, study->rules, player, &pool);
    bool allocated = !pool.failed;
    *best = (Deviation){NAN};
    if (allocated && !study->too_stiff) {
        const double start = deviator_simulate(&deviator, deviator.offset);
        double reached = deviator_climb(&deviator, start);
        if (study->rules->ops->follows_time && !deviator.model->holds_stocks)
            reached = fmax(reached, climb_after_kick(&deviator));
        best->gain = (reached - start) / deviator_unit(&deviator);
        allocated = !inquest->has_detours || detours_try(&inquest->far, player, best);
        best->unanswered = response_lacked_values(deviator.flow.response);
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

/* Linear motion has a single basin, and so has the spread and decay of stocks. */
static bool may_have_basins(const Model *model) {
    return !model->linear_quadratic && !model->quadratic_values && !model->holds_stocks &&
           model->states <= MAX_SEARCHED_STATES;
}

bool deviations_find(const Rules *rules, const Orbit *orbit, const Monitor *monitor,
                     Deviation *best) {
    Pool pool = {0};
    Inquest inquest = {.best = best};
    Study *study = &inquest.study;
    study_init(study, rules, orbit, 0, monitor, &pool);
    inquest.has_detours = !pool.failed && may_have_basins(rules->model) && !study->truncated;
    if (inquest.has_detours)
        study_init(&inquest.far, rules, orbit,
                   fmin(DETOUR_SPANS * study->span,
                        DETOUR_STEPS * study->tau[max_int(study->steps - 1, 0)]),
                   monitor, &pool);
    const bool allocated = !pool.failed;
    if (allocated)
        parallel_for(rules->model->players, monitor->threads, study_player, &inquest);
    pool_finish(&pool);
    return allocated && !inquest.starved;
}
