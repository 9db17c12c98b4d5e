#include "simulate/ensemble.h"

#include <math.h>

#include "base/parallel.h"

enum { AUTO_SAMPLES = 100, MOST_SAMPLES = 2000, MOST_AUTO_STEPS = 4000, MOST_SWITCHES = 2000 };
enum { WINDOW_NUMBERS = 1 << 20 };
static const double MOST_WORK = 2e9; /* steps of all paths together */

static void choose_grid(Path *path, PathSettings asked, const Tempo *tempo, const Model *model,
                        const Orbit *orbit) {
    const double reach = MOST_AUTO_STEPS * fmax(model->step, 1 / tempo->fastest);
    /* A switch that hardly any path could live to see would only crowd out the rest. */
    const double switching = tempo->switching < 20 * reach ? tempo->switching : 0;
    const double least = fmax(5 * tempo->relaxation + switching, 20 * model->step);
    path->horizon = fmin(asked.horizon, model->end_time);
    if (isnan(asked.horizon) && !model_has_end(model))
        path->horizon = fmin(path_automatic_horizon(model, orbit, least), number_round(reach, 1));
    const double safe =
        clamp(path->horizon / (2 * AUTO_SAMPLES), 0.5 / tempo->fastest, 1 / tempo->fastest);
    const double wanted =
        path->horizon / AUTO_SAMPLES / fmax(1, round(path->horizon / safe / AUTO_SAMPLES));
    Ensemble *ensemble = &path->ensemble;
    ensemble->closely = isnan(asked.step) && model->step == 0;
    path->step = isnan(asked.step) || model->step > 0
                     ? tempo_step(tempo, model, fmin(wanted, asked.step), path->horizon)
                     : tempo_step(tempo, model, asked.step,
                                  path->horizon == model->end_time ? path->horizon : INFINITY);
    ensemble->steps = (long)clamp(ceil(path->horizon / path->step - 1e-6), 1, 2 * MOST_WORK);
    const long kept = ensemble->closely ? 3 * AUTO_SAMPLES : MOST_SAMPLES;
    ensemble->stride = (long)fmax(ceil((double)ensemble->steps / (double)kept),
                                  model->step > 0 ? floor(asked.step / path->step + 1e-6) : 1);
}

/* The sample that is taken before this step, or -1. */
static int sample_at(const Ensemble *ensemble, long step) {
    return step % ensemble->stride == 0 || step == ensemble->steps
               ? (int)((step + ensemble->stride - 1) / ensemble->stride)
               : -1;
}

/* Nobody decides at the end of a discrete game, so its last controls are shown there again. */
static void hold_last_controls(const Path *path, const Model *model, double *control) {
    const int last = path->count - 1;
    for (int c = 0; c < model->controls && path->time[last] > model->end_time - model->step / 2;
         c++)
        control[c * path->count + last] = control[c * path->count + last - 1];
}

/* What the paths follow. `deviating` is a flow whose deviation they take on, or NULL. */
typedef struct {
    const Model *model;
    const Rules *rules;
    const Flow *deviating;
} Play;

static bool start_crowd(Crowd *crowd, const Path *path, Play play, int first, int paths,
                        int threads) {
    crowd_init(crowd, play.model, play.rules, paths, (Draw){path->ensemble.seed, first, 0},
               threads);
    for (int t = 0; play.deviating && !crowd->pool.failed && t < crowd->threads; t++)
        flow_copy_deviation(&crowd->flow[t], play.deviating, &crowd->pool);
    crowd->tau = path->step;
    crowd->closely = path->ensemble.closely;
    return !crowd->pool.failed;
}

typedef struct {
    const Path *path;
    SamplePath *sample;
    int regime;
} Follower;

static void follow(void *context, const Flow *flow, int first, long step) {
    Follower *follower = context;
    SamplePath *sample = follower->sample;
    const Model *model = flow->at.model;
    const int at = sample_at(&follower->path->ensemble, step), regime = (int)flow->regime[0];
    (void)first;
    if (regime != follower->regime && sample->switches < MOST_SWITCHES)
        sample->change[sample->switches++] = (Switch){flow->time[0], regime};
    follower->regime = regime;
    if (at < 0)
        return;
    lanes_store(model->states, flow->at.x, 1, sample->state + at, (size_t)follower->path->count);
    lanes_store(model->controls, flow->at.u, 1, sample->control + at,
                (size_t)follower->path->count);
    sample->regime[at] = regime;
}

static bool draw_sample(const Path *path, Play play, int number, SamplePath *sample, Pool *pool) {
    const Model *model = play.model;
    const size_t count = (size_t)path->count;
    *sample = (SamplePath){
        .number = number,
        .state = pool_doubles(pool, count * (size_t)model->states),
        .control = pool_doubles(pool, count * (size_t)model->controls),
        .regime = pool_take(pool, count, sizeof(int)),
        .change = pool_take(pool, model->regimes > 1 ? MOST_SWITCHES : 1, sizeof(Switch)),
    };
    Crowd crowd;
    const bool ready = start_crowd(&crowd, path, play, number, 1, 1) && !pool->failed;
    if (ready) {
        crowd_run(&crowd, path->ensemble.steps + 1, follow, &(Follower){path, sample, 0},
                  &(Monitor){0});
        hold_last_controls(path, model, sample->control);
    }
    pool_finish(&crowd.pool);
    return ready;
}

bool ensemble_sample(const Path *path, const Model *model, const Rules *rules, int number,
                     SamplePath *sample, Pool *pool) {
    return draw_sample(path, (Play){model, rules}, number, sample, pool);
}

/* Hoare's selection: nothing before `rank` is then larger than it, and nothing after is smaller. */
static void select_rank(double *value, int low, int high, int rank) {
    while (low < high) {
        const double pivot = value[low + (high - low) / 2];
        int i = low, j = high;
        while (i <= j) {
            while (value[i] < pivot)
                i++;
            while (value[j] > pivot)
                j--;
            if (i <= j) {
                const double held = value[i];
                value[i++] = value[j];
                value[j--] = held;
            }
        }
        low = rank > j ? i : low;
        high = rank < i ? j : high;
    }
}

/* Every path's figures at some of the samples: all of them at once might not fit in memory. */
typedef struct {
    Path *path;
    const Model *model;
    int first, columns; /* the states, the controls and the regime */
    double *value;      /* [sample - first][column][path] */
} Window;

static double *window_column(const Window *window, int sample, int column) {
    return window->value + (size_t)((sample - window->first) * window->columns + column) *
                               (size_t)window->path->ensemble.paths;
}

static void record(void *context, const Flow *flow, int first, long step) {
    const Window *window = context;
    const Model *model = window->model;
    const int sample = sample_at(&window->path->ensemble, step), count = flow->at.count;
    const size_t paths = (size_t)window->path->ensemble.paths;
    if (sample < 0)
        return;
    lanes_store(model->states, flow->at.x, count, window_column(window, sample, 0) + first, paths);
    lanes_store(model->controls, flow->at.u, count,
                window_column(window, sample, model->states) + first, paths);
    lanes_store(1, &flow->regime, count, window_column(window, sample, window->columns - 1) + first,
                paths);
}

static void summarise(void *context, int index, int thread) {
    const Window *window = context;
    Path *path = window->path;
    Ensemble *ensemble = &path->ensemble;
    const int sample = window->first + index, states = window->model->states;
    (void)thread;
    for (int column = 0; column < window->columns - 1; column++) {
        double *value = window_column(window, sample, column);
        int count = 0;
        for (int p = 0; p < ensemble->paths; p++)
            if (isfinite(value[p]))
                value[count++] = value[p];
        const int middle = count / 2, low = count / 10, high = max_int(count - 1 - low, 0);
        const int at = column * path->count + sample;
        select_rank(value, 0, count - 1, middle);
        *(column < states ? &path->state[at] : &path->control[at - states * path->count]) =
            value[middle];
        select_rank(value, 0, middle, low);
        ensemble->low[at] = value[low];
        select_rank(value, middle, count - 1, high);
        ensemble->high[at] = value[high];
    }
    const double *regime = window_column(window, sample, window->columns - 1);
    int members[MAX_REGIMES] = {0};
    for (int p = 0; p < ensemble->paths; p++)
        members[(int)regime[p]]++;
    for (int r = 0; r < window->model->regimes; r++)
        ensemble->share[r * path->count + sample] = (double)members[r] / ensemble->paths;
}

static bool run_ensemble(Path *path, Play play, const Monitor *monitor) {
    const Model *model = play.model;
    Ensemble *ensemble = &path->ensemble;
    Window window = {path, model, 0, model->states + model->controls + 1};
    const int numbers = window.columns * ensemble->paths;
    const int width = clamp_int(WINDOW_NUMBERS / numbers, 1, path->count);
    Crowd crowd;
    start_crowd(&crowd, path, play, 0, ensemble->paths, monitor->threads);
    window.value = pool_doubles(&crowd.pool, (size_t)width * (size_t)numbers);
    const bool ready = !crowd.pool.failed;
    for (; ready && window.first < path->count && !monitor_cancelled(monitor);
         window.first += width) {
        const int samples = min_int(width, path->count - window.first);
        const long last = (window.first + samples - 1) * ensemble->stride;
        crowd_run(&crowd, (last < ensemble->steps ? last : ensemble->steps) + 1 - crowd.draw.step,
                  record, &window, monitor);
        if (!monitor_cancelled(monitor))
            parallel_for(samples, crowd.threads, summarise, &window);
    }
    if (ready)
        ensemble->stray = crowd_strays(&crowd);
    pool_finish(&crowd.pool);
    hold_last_controls(path, model, path->control);
    hold_last_controls(path, model, ensemble->low + model->states * path->count);
    hold_last_controls(path, model, ensemble->high + model->states * path->count);
    return ready;
}

void ensemble_simulate(Path *path, PathSettings asked, const Sampling *sampling, const Flow *flow,
                       const Orbit *orbit, const Monitor *monitor, Pool *pool, Attempt *attempt) {
    const Model *model = flow->at.model;
    const Play play = {model, flow->policy.rules, flow};
    Ensemble *ensemble = &path->ensemble;
    choose_grid(path, asked, &sampling->tempo, model, orbit);
    if (!ensemble->closely && model->step == 0 &&
        path->step > fmin(orbit->stable_step, 4 / sampling->tempo.fastest)) {
        path_refuse_step(path, 1 / sampling->tempo.fastest, attempt);
        return;
    }
    if ((double)ensemble->steps * sampling->paths > MOST_WORK) {
        attempt_end(attempt, OUTCOME_ITERATION_CAP,
                    "%d sample paths to that horizon take more than the limit of 2e9 steps; lower "
                    "simulation.paths or simulation.horizon",
                    sampling->paths);
        return;
    }
    ensemble->paths = sampling->paths;
    ensemble->seed = sampling->seed;
    path_allocate(path, model, sample_at(ensemble, ensemble->steps) + 1, pool);
    const size_t count = (size_t)path->count;
    ensemble->low = pool_doubles(pool, count * (size_t)(model->states + model->controls));
    ensemble->high = pool_doubles(pool, count * (size_t)(model->states + model->controls));
    ensemble->share = pool_doubles(pool, count * (size_t)model->regimes);
    for (int s = 0; !pool->failed && s < path->count; s++)
        path->time[s] =
            fmin(fmin((double)(s * ensemble->stride), (double)ensemble->steps) * path->step,
                 model->end_time);
    attempt_starved(attempt, pool->failed || !run_ensemble(path, play, monitor) ||
                                 !draw_sample(path, play, 0, &ensemble->sample, pool));
    if (attempt->outcome)
        *path = (Path){0};
}
