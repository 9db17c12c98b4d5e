#include "simulate/long_run.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"
#include "simulate/moments.h"

enum { FEWEST_PATHS = 256, MOST_ENDLESS_PATHS = 8192, FEWEST_STEPS = 24, MOST_STEPS = 4096 };
static const double STILL = 1e-5;       /* of a typical size */
static const double MOST_OUTSIDE = 0.1; /* of the time; beyond that the figures mean nothing */

/* Each path's sums over a stretch of time. A column is a state or a control. */
typedef struct {
    const Model *model;
    int paths, columns;
    long from,
        control_step; /* the first step that counts; with an end, that of the last controls */
    double origin[2 * MAX_DIMS]; /* taken off, so that a small spread keeps its digits */
    double *sum, *square, *seen; /* [column * paths + path] */
    double *flux;                /* [path][from][to]: hazards, and visits on the diagonal */
} Tally;

static void tally_init(Tally *tally, const Model *model, const Orbit *orbit, int paths,
                       Pool *pool) {
    *tally = (Tally){model, paths, model->states + model->controls, .control_step = -1};
    const size_t numbers = (size_t)paths * (size_t)tally->columns;
    tally->sum = pool_doubles(pool, numbers);
    tally->square = pool_doubles(pool, numbers);
    tally->seen = pool_doubles(pool, numbers);
    tally->flux = pool_doubles(pool, (size_t)paths * (size_t)(model->regimes * model->regimes));
    for (int k = 0; orbit->settles && k < tally->columns; k++) {
        const double rest =
            k < model->states ? orbit->steady_state[k] : orbit->steady_control[k - model->states];
        tally->origin[k] = isfinite(rest) ? rest : 0;
    }
}

static void count_step(void *context, const Flow *flow, int first, long step) {
    Tally *tally = context;
    const Model *model = tally->model;
    const int regimes = model->regimes;
    const bool counts = step >= tally->from;
    const bool decides = tally->control_step < 0 ? counts : step == tally->control_step;
    for (int k = counts ? 0 : model->states; k < (decides ? tally->columns : model->states); k++) {
        const double *value = k < model->states ? flow->at.x[k] : flow->at.u[k - model->states];
        for (int j = 0, at = k * tally->paths + first; j < flow->at.count; j++, at++) {
            const double gap = value[j] - tally->origin[k];
            if (!isfinite(gap))
                continue;
            tally->sum[at] += gap;
            tally->square[at] += gap * gap;
            tally->seen[at]++;
        }
    }
    for (int j = 0; counts && j < flow->at.count; j++) {
        const int from = (int)flow->regime[j];
        double *flux = tally->flux + ((first + j) * regimes + from) * regimes;
        for (int r = 0; r < regimes; r++)
            flux[r] += r == from ? 1 : fmax(0, flow->at.rate[model_switch_channel(model, r)][j]);
    }
}

static double path_mean(const Tally *tally, int column, int path) {
    const int at = column * tally->paths + path;
    return tally->sum[at] / fmax(tally->seen[at], 1);
}

typedef struct {
    double mean, sd, error;
} Estimate;

/* Paths are independent, so the spread of their own means gives the standard error. */
static Estimate estimate(const Tally *tally, int column) {
    double sum = 0, square = 0, seen = 0, between = 0;
    for (int p = 0, at = column * tally->paths; p < tally->paths; p++, at++) {
        sum += tally->sum[at];
        square += tally->square[at];
        seen += tally->seen[at];
    }
    const double mean = sum / seen;
    for (int p = 0; p < tally->paths; p++)
        between += pow(path_mean(tally, column, p) - mean, 2);
    return (Estimate){tally->origin[column] + mean, sqrt(fmax(0, square / seen - mean * mean)),
                      sqrt(between / (tally->paths - 1) / tally->paths)};
}

/* The shares of time in each regime, and where the mean hazards would take them in the end. */
static void find_shares(const Tally *tally, double *now, double *limit) {
    enum { SQUARINGS = 50 };
    const int n = tally->model->regimes;
    double chain[MAX_REGIMES * MAX_REGIMES] = {0}, next[MAX_REGIMES * MAX_REGIMES];
    double visits = 0, rate = 0;
    for (int e = 0; e < tally->paths * n * n; e++)
        chain[e % (n * n)] += tally->flux[e];
    for (int r = 0; r < n; r++) {
        visits += now[r] = chain[r * n + r];
        for (int to = 0; to < n; to++)
            rate += chain[r * n + to] = to == r ? 0 : chain[r * n + to] / fmax(now[r], 1);
    }
    for (int e = 0; rate > 0 && e < n * n; e++)
        chain[e] /= 2 * rate;
    for (int round = 0; round < SQUARINGS; round++) {
        for (int r = 0; r < n; r++) {
            double leaving = 0;
            for (int to = 0; to < n; to++)
                leaving += to == r ? 0 : chain[r * n + to];
            chain[r * n + r] = 1 - leaving;
        }
        linear_multiply(n, n, n, chain, chain, next);
        memcpy(chain, next, (size_t)(n * n) * sizeof(double));
    }
    for (int r = 0; r < n; r++)
        now[r] /= visits;
    linear_multiply(1, n, n, now, chain, limit);
}

static void report(const Tally *tally, LongRun *out) {
    const Model *model = tally->model;
    double other[MAX_REGIMES];
    out->known = true;
    for (int k = 0; k < tally->columns; k++) {
        const Estimate found = estimate(tally, k);
        const bool state = k < model->states;
        const int i = state ? k : k - model->states;
        /* What is left of a decay when sampling stops is no spread, and no level. */
        const double least = model_has_end(model)
                                 ? 0
                                 : STILL * (state ? model->state_scale : model->control_scale)[i];
        const bool still = found.sd < least;
        (state ? out->mean : out->control_mean)[i] =
            still && fabs(found.mean) < least ? 0 : found.mean;
        (state ? out->sd : out->control_sd)[i] = still ? 0 : found.sd;
        (state ? out->mean_error : out->control_mean_error)[i] = found.error;
    }
    if (model_has_end(model))
        find_shares(tally, out->share, other);
    else
        find_shares(tally, other, out->share);
    for (int r = 0; r < model->regimes; r++)
        out->share[r] = out->share[r] > 1e-12 ? out->share[r] : 0;
}

/* From one stretch to the next, the crowd's mean must stay put, and each path's own mean must move
 * little against the spread. A random walk passes the first test, but never the second. */
static bool has_settled(const Tally *before, const Tally *after) {
    const Model *model = after->model;
    const int paths = after->paths;
    for (int k = 0; k < model->states; k++) {
        const double least = STILL * model->state_scale[k], sd = estimate(before, k).sd;
        double shift = 0, square = 0;
        for (int p = 0; p < paths; p++) {
            const double move = path_mean(after, k, p) - path_mean(before, k, p);
            shift += move / paths;
            square += move * move / paths;
        }
        if (!(square <= 0.4 * sd * sd + least * least &&
              fabs(shift) <= 3.5 * sqrt(square / paths) + least))
            return false;
    }
    double now[MAX_REGIMES], limit[MAX_REGIMES];
    find_shares(after, now, limit);
    for (int r = 0; r < model->regimes; r++)
        if (fabs(now[r] - limit[r]) > 1e-3 + sqrt(fabs(limit[r] * (1 - limit[r])) / paths))
            return false;
    return true;
}

static double share_outside(const Crowd *crowd) {
    double steps = 0;
    for (int p = 0; p < crowd->paths; p++)
        steps += (double)crowd->outside[p];
    return steps / crowd->paths / fmax(1, (double)crowd->draw.step);
}

/* Noise can carry the state to where it moves far faster than at rest. Returns how many of the new
 * steps span the old ones. */
static long shorten_steps(Crowd *crowd, long steps) {
    const double old = crowd->tau;
    if (!crowd->model->diffuses)
        return steps;
    crowd->tau = fmax(old / 8, fmin(old, 0.25 / crowd_fastest(crowd)));
    return (long)fmin((double)steps * old / crowd->tau, MOST_STEPS / 2.0);
}

/* Stretches double in length. The first forgets the start. */
static void sample_for_ever(Crowd *crowd, const Orbit *orbit, const Tempo *tempo,
                            const Monitor *monitor, LongRun *out, LongRunDoubts *doubts) {
    const Model *model = crowd->model;
    /* Between switches alone the state rests, and long steps do no harm there. */
    const double stride =
        model->diffuses ? 0.25 : clamp(tempo->switching * tempo->fastest / 200, 0.5, 1);
    crowd->tau = tempo_step(tempo, model, stride / tempo->fastest, INFINITY);
    long steps =
        (long)clamp((8 * tempo->relaxation + fmin(tempo->switching, 500 * crowd->tau)) / crowd->tau,
                    FEWEST_STEPS, MOST_STEPS / 2.0);
    Tally before = {0}, after = {0};
    for (int stretch = 0; steps <= MOST_STEPS && share_outside(crowd) < MOST_OUTSIDE; stretch++) {
        before = after;
        tally_init(&after, model, orbit, crowd->paths, &crowd->pool);
        if (crowd->pool.failed)
            return;
        crowd_run(crowd, steps, count_step, &after, monitor);
        if (monitor_cancelled(monitor))
            return;
        if (stretch > 1 && has_settled(&before, &after)) {
            report(&after, out);
            return;
        }
        steps = stretch ? 2 * steps : shorten_steps(crowd, steps);
    }
    doubts->unsettled_at = crowd->time;
}

static void sample_to_end(Crowd *crowd, const Orbit *orbit, const Tempo *tempo,
                          const Monitor *monitor, LongRun *out) {
    const Model *model = crowd->model;
    const double end = model->end_time;
    crowd->tau = tempo_step(tempo, model, clamp(0.25 / tempo->fastest, end / 1e5, end / 100), end);
    Tally tally;
    tally_init(&tally, model, orbit, crowd->paths, &crowd->pool);
    if (crowd->pool.failed)
        return;
    tally.from = lround(end / crowd->tau);
    tally.control_step = tally.from - (model->step > 0);
    crowd_run(crowd, tally.from + 1, count_step, &tally, monitor);
    if (!monitor_cancelled(monitor))
        report(&tally, out);
}

bool long_run_find(Flow *flow, const Orbit *orbit, const Sampling *sampling, const Monitor *monitor,
                   LongRun *out, LongRunDoubts *doubts) {
    const Model *model = flow->at.model;
    *out = (LongRun){0};
    *doubts = (LongRunDoubts){0};
    if (moments_find(flow, orbit, &sampling->tempo, monitor, out))
        return true;
    /* A stock that grows for ever has nothing to bring it back. */
    if (orbit->endless && !orbit->settles)
        return true;
    /* Over a long time each path counts as many. */
    const int paths =
        model_has_end(model) ? sampling->paths : min_int(sampling->paths / 2, MOST_ENDLESS_PATHS);
    Crowd crowd;
    if (crowd_init(&crowd, model, flow->policy.rules, max_int(paths, FEWEST_PATHS),
                   (Draw){sampling->seed}, monitor->threads)) {
        if (model_has_end(model))
            sample_to_end(&crowd, orbit, &sampling->tempo, monitor, out);
        else
            sample_for_ever(&crowd, orbit, &sampling->tempo, monitor, out, doubts);
        doubts->stray = crowd_strays(&crowd);
        doubts->stray.share = share_outside(&crowd);
        out->known &= doubts->stray.share < MOST_OUTSIDE;
    }
    const bool allocated = !crowd.pool.failed;
    pool_finish(&crowd.pool);
    return allocated;
}
