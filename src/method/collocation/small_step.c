/* With a small step, the values ahead of every node come from a Taylor series. It is summed where
 * the last evaluation's rates led; the stages go on from there along the gradient, and the distance
 * counts as their lag. The corners, where derivatives are largest, show the series' error and set
 * its order. */
#include <string.h>

#include "base/parallel.h"
#include "method/collocation/collocation.h"

enum { FIRST_ORDER = 2, FEWEST_STATES = 3, MOST_LAGS = 5 };
/* One more order leaves about this share of the error, where the series serves at all. */
static const double USUAL_GAIN = 0.02;

void small_step_init(Collocation *system, Pool *pool) {
    if (system->step > 0 && model_is_plain(system->model) &&
        system->model->states >= FEWEST_STATES && !system->led && !system->given &&
        !system->space->box.holds_beyond && taylor_highest_order(system->space) > 0)
        taylor_init(&system->taylor, system->space, system->threads, pool);
}

void small_step_restart(Collocation *system) {
    system->taylor.order = min_int(FIRST_ORDER, system->taylor.highest);
    system->series_error = 0;
    system->lags = 0;
    system->looks_ahead = false;
}

typedef struct {
    Collocation *system;
    const double *values;
    double *ahead, error[MAX_DIMS];
} Summation;

static void shift_axis(void *context, int axis, int thread) {
    const Collocation *system = ((const Summation *)context)->system;
    (void)thread;
    taylor_shift(&system->taylor, axis, system->step, player_part(system, system->rate, axis));
}

static size_t corner_node(const Space *space, int corner) {
    size_t node = 0;
    for (int k = 0; k < space->box.dims; k++)
        node = node * (size_t)space->size[k] + (corner >> k & 1 ? (size_t)space->size[k] - 1 : 0);
    return node;
}

/* In the units of the residual. */
static double error_at_corners(const Collocation *system, int player, const double *ahead,
                               int thread) {
    const Space *space = system->space;
    Stage *stage = &system->workspace[thread].stage;
    const int corners = 1 << space->box.dims;
    double error = 0;
    for (int first = 0; first < corners; first += LANES) {
        size_t node[LANES];
        for (int j = 0; j < LANES; j++) {
            node[j] = corner_node(space, (first + j) % corners);
            for (int k = 0; k < space->box.dims; k++)
                stage->next[k][j] = space->node[k * space->nodes + node[j]] +
                                    system->step * player_part(system, system->rate, k)[node[j]];
        }
        stage->at.count = LANES;
        stage_evaluate(stage, player, 0, stage->next, stage->value[0], stage->slope);
        for (int j = 0; j < LANES; j++)
            error = worse(error, fabs(stage->value[0][j] - ahead[node[j]]));
    }
    return error / (system->step * system->model->payoff_scale[player]);
}

static void sum_player(void *context, int player, int thread) {
    Summation *job = context;
    const Collocation *system = job->system;
    double *ahead = player_part(system, job->ahead, player);
    if (monitor_cancelled(system->monitor))
        return;
    taylor_sum(&system->taylor, player_part(system, job->values, player), ahead,
               player_part(system, system->weight, player * system->columns), thread);
    job->error[player] = error_at_corners(system, player, ahead, thread);
}

bool small_step_sum(Collocation *system, const double *values, double precision, double *ahead) {
    Taylor *taylor = &system->taylor;
    const double allowed = fmax(precision, 10 * system->tolerance);
    /* A Jacobian that looks ahead costs nodes squared anyway. Stages that need the value's bend
     * never catch up. */
    system->lags = system->lag > 0.1 * system->norm ? system->lags + 1 : 0;
    while (taylor->order > 0 && !system->looks_ahead && system->lags <= MOST_LAGS) {
        for (; system->series_error > allowed && taylor->order <= taylor->highest; taylor->order++)
            system->series_error *= USUAL_GAIN;
        if (taylor->order > taylor->highest)
            break;
        Summation job = {system, values, NULL, {0}};
        job.ahead = ahead;
        parallel_for(system->model->states, system->threads, shift_axis, &job);
        parallel_for(system->model->players, system->threads, sum_player, &job);
        system->series_error = 0;
        for (int i = 0; i < system->model->players; i++)
            system->series_error = fmax(system->series_error, job.error[i]);
        if (system->series_error <= allowed)
            return true;
    }
    taylor->order = 0;
    return false;
}

void small_step_solve(const Collocation *system, Stage *stage, NodeRun run, const double *ahead) {
    const Model *model = system->model;
    Lanes before[TAYLOR_MOST_DIMS];
    lanes_load(model->states, system->rate + run.first, system->span, run.count, before);
    lanes_load(model->players, ahead + run.first, system->span, run.count, stage->value);
    for (int i = 0; i < model->players; i++)
        lanes_load(model->states,
                   player_part(system, system->weight, i * system->columns) + run.first,
                   system->span, run.count, stage->slope + i * model->states);
    stage_solve_from(stage, before);
}
