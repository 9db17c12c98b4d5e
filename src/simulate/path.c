#include "simulate/path.h"

#include <math.h>

enum { AUTO_SAMPLES = 1000, MAX_AUTO_STEPS = 200000 };

bool path_check(PathSettings asked, Error *error) {
    const double steps = asked.horizon / asked.step;
    return !(steps > MAX_PATH_STEPS) ||
           FAIL_INPUT(error,
                      "simulation.horizon and simulation.step make a path of %s steps, past the "
                      "limit of 1e7; shorten the horizon or lengthen the step",
                      number_fit(steps, 8).text);
}

/* The last time at which a column is further from rest than 0.3% of its greatest distance. */
static double settling_time(const Orbit *orbit, const double *samples, int columns,
                            const double *rest, const double *scale) {
    int last = 0;
    for (int k = 0; k < columns; k++) {
        double greatest = 1e-2 * scale[k];
        for (int i = 0; i < orbit->count; i++) {
            const double distance = fabs(samples[i * columns + k] - rest[k]);
            greatest = fmax(greatest, distance);
            last = distance > 3e-3 * greatest ? max_int(last, i) : last;
        }
    }
    return orbit->time[last];
}

double path_automatic_horizon(const Model *model, const Orbit *orbit, double least) {
    if (model_has_end(model))
        return model->end_time;
    static const double round[] = {1, 1.5, 2, 3, 4, 5, 6, 8, 10};
    double time = fmin(100 / (orbit->endless ? model->pace : orbit->fastest), 5 / model->discount);
    if (orbit->settles)
        time = fmax(settling_time(orbit, orbit->state, model->states, orbit->steady_state,
                                  model->state_scale),
                    settling_time(orbit, orbit->control, model->controls, orbit->steady_control,
                                  model->control_scale));
    if (orbit->endless && !orbit->settles) /* growth soon dwarfs the start */
        time = fmin(time, orbit->time[orbit->count - 1] / 8);
    time = fmax(time > 0 || model_has_chance(model) ? time : 5 / model->pace, least);
    const double decade = pow(10, floor(log10(time)));
    int i = 0;
    while (i + 1 < COUNT_OF(round) && round[i] * decade < time)
        i++;
    return number_round(round[i] * decade, 2);
}

static void choose_grid(Path *path, PathSettings asked, const Flow *flow, const Orbit *orbit) {
    const Model *model = flow->at.model;
    const double game_step = flow->policy.rules->step;
    const double horizon = asked.horizon, step = asked.step;
    path->horizon = isnan(horizon) ? path_automatic_horizon(model, orbit, 10 * game_step) : horizon;
    /* Euler's method feeds an oscillation, so one that is barely damped needs far shorter steps. */
    const double steady = orbit->settles ? orbit->stable_step / 4 : 0.01 / orbit->fastest;
    const double fine =
        number_nice_below(fmin(path->horizon / AUTO_SAMPLES, fmin(0.5 / orbit->fastest, steady)));
    path->step = !isnan(step) ? step : flow->direct ? game_step : fmax(game_step, fine);
    const double reach = path->step * (isnan(step) ? MAX_AUTO_STEPS : MAX_PATH_STEPS);
    path->settled = isnan(horizon) && orbit->settles && path->horizon <= reach;
    if (isnan(horizon))
        path->horizon = fmin(path->horizon, reach);
}

void path_refuse_step(const Path *path, double limit, Attempt *attempt) {
    attempt_end(attempt, OUTCOME_UNSTABLE_STEP,
                "the Euler step %s is unstable for this game; set simulation.step below %s",
                number_fit(path->step, 8).text, number_fit(limit, 6).text);
}

static bool step_is_sound(const Flow *flow) {
    const Model *model = flow->at.model;
    int culprit = 0;
    for (int k = 0; model->holds_stocks && k < model->states; k++)
        if (flow->at.x[k][0] < -1e-4 * model->state_scale[k])
            return false;
    return flow_inside(flow, 0, &culprit) && batch_finite(&flow->at, 0);
}

static void integrate(Path *path, Flow *flow, const Orbit *orbit, long steps, long stride,
                      const Monitor *monitor, Attempt *attempt) {
    const Model *model = flow->at.model;
    double x[MAX_DIMS];
    for (int k = 0; k < model->states; k++)
        x[k] = model->initial[k];
    for (long n = 0; n <= steps && !attempt_cancelled(attempt, monitor); n++) {
        flow_evaluate_at(flow, (double)n * path->step, x);
        if (!step_is_sound(flow)) {
            path_refuse_step(path, fmin(path->step / 2, 1 / orbit->fastest), attempt);
            return;
        }
        if (n % stride == 0 || n == steps) {
            const long sample = (n + stride - 1) / stride;
            path->time[sample] = flow->time[0];
            lanes_store(model->states, flow->at.x, 1, path->state + sample, (size_t)path->count);
            lanes_store(model->controls, flow->at.u, 1, path->control + sample,
                        (size_t)path->count);
        }
        for (int k = 0; k < model->states; k++)
            x[k] += path->step * flow->at.rate[k][0];
    }
}

void path_allocate(Path *path, const Model *model, int count, Pool *pool) {
    path->count = count;
    path->time = pool_doubles(pool, (size_t)count);
    path->state = pool_doubles(pool, (size_t)count * (size_t)model->states);
    path->control = pool_doubles(pool, (size_t)count * (size_t)model->controls);
}

/* Euler's method would chatter about a jump, or leave an endless box, so these paths are the
 * orbit's. */
static void copy_orbit(Path *path, const Flow *flow, const Orbit *orbit, Pool *pool) {
    const Model *model = flow->at.model;
    const double step = orbit->direct ? flow->policy.rules->step : 0;
    if (orbit->endless && !orbit->settles)
        path->horizon = fmin(path->horizon, orbit->time[orbit->count - 1]);
    path->step =
        step > 0 ? step * ceil(path->horizon / step / AUTO_SAMPLES) : path->horizon / AUTO_SAMPLES;
    path_allocate(path, model, (int)ceil(path->horizon / path->step - 1e-6) + 1, pool);
    for (int s = 0, cursor = 0; !pool->failed && s < path->count; s++) {
        double x[MAX_DIMS], u[MAX_DIMS];
        path->time[s] = fmin(s * path->step, model->end_time);
        orbit_sample(orbit, orbit->state, model->states, path->time[s], &cursor, x);
        orbit_sample(orbit, orbit->control, model->controls, path->time[s], &cursor, u);
        for (int k = 0; k < model->states; k++)
            path->state[k * path->count + s] = x[k];
        for (int c = 0; c < model->controls; c++)
            path->control[c * path->count + s] = u[c];
    }
}

void path_simulate(Path *path, PathSettings asked, Flow *flow, const Orbit *orbit,
                   const Monitor *monitor, Pool *pool, Attempt *attempt) {
    const Model *model = flow->at.model;
    asked.horizon = asked.horizon > model->end_time ? model->end_time : asked.horizon;
    if (isnan(asked.step) &&
        (flow->policy.rules->ops->tabulated || orbit->endless || model_has_end(model))) {
        path->horizon = isnan(asked.horizon)
                            ? path_automatic_horizon(model, orbit, 10 * flow->policy.rules->step)
                            : asked.horizon;
        path->settled = isnan(asked.horizon) && orbit->settles;
        copy_orbit(path, flow, orbit, pool);
        attempt_starved(attempt, pool->failed);
        return;
    }
    choose_grid(path, asked, flow, orbit);
    const double wanted = fmax(1, ceil(path->horizon / path->step - 1e-6));
    if (orbit->settles && path->step > orbit->stable_step) {
        path_refuse_step(path, 1 / orbit->fastest, attempt);
        return;
    }
    if (wanted > MAX_PATH_STEPS) {
        attempt_end(attempt, OUTCOME_ITERATION_CAP,
                    "a stable path to that horizon takes %s steps, past the limit of 1e7; shorten "
                    "simulation.horizon",
                    number_fit(wanted, 8).text);
        return;
    }
    /* A step that the user chose is shown in full, as far as memory allows. */
    const long steps = (long)wanted;
    const long kept = isnan(asked.step) ? 3L * AUTO_SAMPLES
                                        : MAX_PATH_NUMBERS / (1 + model->states + model->controls);
    const long stride = (steps + kept - 1) / kept;
    path_allocate(path, model, (int)((steps + stride - 1) / stride + 1), pool);
    if (!attempt_starved(attempt, pool->failed))
        integrate(path, flow, orbit, steps, stride, monitor, attempt);
    if (attempt->outcome)
        path->count = 0;
}
