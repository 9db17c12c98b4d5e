#include "simulate/crowd.h"

#include <math.h>
#include <string.h>

#include "base/parallel.h"

static int batches_of(const Crowd *crowd) {
    return (crowd->paths + LANES - 1) / LANES;
}

/* The rules' own quadrature serves their values, which compound its error. The controls of one
 * period need far fewer outcomes, to be right well within any sampling error. */
static void lighten_quadrature(Crowd *crowd) {
    const double enough = 1e-4;
    const Model *model = crowd->model;
    Flow *flow = crowd->flow;
    const Outcomes full = flow->policy.stage.outcomes;
    double wanted[MAX_DIMS], gap = INFINITY;
    if (!flow->policy.stage.averages || flow->policy.rules->ops->tabulated)
        return;
    flow_evaluate_at(flow, 0, model->initial);
    lanes_store(model->controls, flow->at.u, 1, wanted, 1);
    Outcomes *light = &flow->policy.stage.outcomes;
    for (int points = 2;
         !(gap <= enough) && outcomes_count(model->shock, model->shocks, points) < full.count;
         points++) {
        outcomes_gauss(light, model->shock, model->shocks, points, &crowd->pool);
        if (crowd->pool.failed)
            return;
        flow_evaluate_at(flow, 0, model->initial);
        gap = 0;
        for (int c = 0; c < model->controls; c++)
            gap = worse(gap, flow->at.u[c][0] <= flow->at.lower[c][0] ||
                                     flow->at.u[c][0] >= flow->at.upper[c][0]
                                 ? INFINITY
                                 : fabs(flow->at.u[c][0] / wanted[c] - 1));
    }
    for (int t = crowd->threads; t-- > 0;)
        crowd->flow[t].policy.stage.outcomes = gap <= enough ? *light : full;
}

bool crowd_init(Crowd *crowd, const Model *model, const Rules *rules, int paths, Draw draw,
                int threads) {
    *crowd = (Crowd){.model = model, .paths = paths, .draw = draw, .closely = model->step == 0};
    const int batches = batches_of(crowd), rows = model->states + 1;
    Pool *pool = &crowd->pool;
    crowd->threads = clamp_int(threads, 1, batches);
    crowd->flow = pool_take(pool, (size_t)crowd->threads, sizeof(Flow));
    crowd->saved = pool_lanes(pool, (size_t)batches * (size_t)rows);
    crowd->stray = pool_take(pool, (size_t)paths, sizeof(Stray));
    crowd->outside = pool_take(pool, (size_t)paths, sizeof(long));
    for (int t = 0; !pool->failed && t < crowd->threads; t++)
        flow_init(&crowd->flow[t], model, rules, pool);
    for (int b = 0; !pool->failed && b < batches; b++)
        lanes_load(model->states, model->initial, 1, 1, crowd->saved + b * rows);
    if (!pool->failed)
        lighten_quadrature(crowd);
    return !pool->failed;
}

bool crowd_is_pressed(const Batch *at, int k, int lane) {
    const Model *model = at->model;
    const double x = at->x[k][lane], scale = model->state_scale[k];
    const double above_floor = model->wall_below[k] ? x - model->box.lower[k] : INFINITY,
                 below_roof = model->wall_above[k] ? model->box.upper[k] - x : INFINITY;
    const double gap = above_floor < below_roof ? above_floor : below_roof,
                 pace = model->pace + model->discount;
    if (gap <= 0 && (above_floor <= 0 ? -1 : 1) * at->rate[k][lane] > 1e-3 * pace * scale)
        return true;
    /* A reflected path is never quite at the wall, but comes within a sliver of its spread. */
    const double near = (gap > 0 ? 20 * gap : 0) + 1e-4 * scale;
    return model->diffuses && at->rate[model_noise_channel(model, k)][lane] > pace * near * near;
}

static Stray find_stray(const Flow *flow, int lane) {
    const Batch *at = &flow->at;
    const Model *model = at->model;
    const Rules *rules = flow->policy.rules;
    for (int k = 0; k < model->states; k++) {
        const Box *box = rules->space ? &rules->space->box : NULL;
        const double x = at->x[k][lane];
        if (box && !box->holds_beyond &&
            ((x < box->lower[k] && !box->endless_below[k]) || x > box->upper[k]))
            return (Stray){STRAY_BOX, k};
        if (!rules->ops->tabulated && crowd_is_pressed(at, k, lane))
            return (Stray){STRAY_WALL, k};
    }
    for (int c = 0; c < model->controls; c++) {
        if (!isfinite(at->u[c][lane]))
            return (Stray){flow->time[lane] < model->end_time ? STRAY_UNDEFINED : STRAY_NONE};
        if (rules->ops->ignores_bounds &&
            fabs(at->u[c][lane] - flow->rule[c][lane]) > 1e-9 * model->control_scale[c])
            return (Stray){STRAY_BOUND, c};
    }
    return (Stray){STRAY_NONE};
}

/* Rules soon turn wild beyond their box, so a path is held near it, where it still counts as
 * having left. One whose step is undefined waits where it was, or at the nearest face. */
static void rein_in(Flow *flow) {
    const double leeway = 0.2;
    const Space *space = flow->policy.rules->space;
    for (int k = 0; k < flow->at.model->states; k++) {
        double low = -INFINITY, high = INFINITY, below = 0, above = 0;
        if (space && !space->box.holds_beyond) {
            low = space->box.lower[k];
            high = space->box.upper[k];
            below = leeway * fmin(high - low, box_length(&space->box, k, low, INFINITY));
            above = leeway * fmin(high - low, box_length(&space->box, k, high, INFINITY));
        }
        for (int j = 0; j < flow->at.count; j++) {
            const double x = flow->at.x[k][j];
            flow->at.x[k][j] = isfinite(x) ? clamp(x, low - below, high + above)
                                           : clamp(flow->start[k][j], low, high);
        }
    }
}

typedef struct {
    Crowd *crowd;
    long steps;
    Observer *observe;
    void *context;
    const Monitor *monitor;
} Run;

static void run_batch(void *context, int batch, int thread) {
    const Run *run = context;
    Crowd *crowd = run->crowd;
    Flow *flow = &crowd->flow[thread];
    const int states = crowd->model->states, first = batch * LANES;
    const size_t bytes = (size_t)states * sizeof(Lanes);
    Lanes *saved = crowd->saved + batch * (states + 1);
    Draw draw = {crowd->draw.seed, crowd->draw.first_path + first, crowd->draw.step};
    memcpy(flow->at.x, saved, bytes);
    memcpy(flow->regime, saved[states], sizeof(Lanes));
    flow->at.count = min_int(LANES, crowd->paths - first);
    flow->policy.warm = 0; /* else the thread's last batch would leave a trace */
    for (long s = 0; s < run->steps && !monitor_cancelled(run->monitor); s++, draw.step++) {
        const double time = crowd->time + (double)s * crowd->tau, end = crowd->model->end_time;
        lanes_load(1, (double[]){time > end - 1e-6 * crowd->tau ? end : time}, 0, 1, &flow->time);
        sampler_evaluate(flow, draw, crowd->tau);
        for (int j = 0; j < flow->at.count; j++) {
            const Stray stray = find_stray(flow, j);
            crowd->outside[first + j] += stray.kind == STRAY_BOX || stray.kind == STRAY_UNDEFINED;
            if (!crowd->stray[first + j].kind)
                crowd->stray[first + j] = stray;
        }
        run->observe(run->context, flow, first, draw.step);
        memcpy(flow->start, flow->at.x, bytes);
        (crowd->closely ? sampler_move_closely : sampler_move)(flow, draw, crowd->tau);
        rein_in(flow);
    }
    memcpy(saved, flow->at.x, bytes);
    memcpy(saved[states], flow->regime, sizeof(Lanes));
}

void crowd_run(Crowd *crowd, long steps, Observer *observe, void *context, const Monitor *monitor) {
    parallel_for(batches_of(crowd), crowd->threads, run_batch,
                 &(Run){crowd, steps, observe, context, monitor});
    crowd->draw.step += steps;
    crowd->time += (double)steps * crowd->tau;
}

double crowd_fastest(const Crowd *crowd) {
    const int n = crowd->model->states, count = min_int(crowd->paths, LANES);
    double squares = 0;
    for (int j = 0; j < count; j++) {
        double x[MAX_DIMS], jacobian[MAX_DIMS * MAX_DIMS];
        for (int k = 0; k < n; k++)
            x[k] = crowd->saved[k][j];
        sampler_finish(crowd->flow);
        crowd->flow->regime[0] = crowd->saved[n][j];
        squares += pow(flow_jacobian(crowd->flow, crowd->time, x, jacobian), 2);
    }
    return sqrt(squares / count);
}

Stray crowd_strays(const Crowd *crowd) {
    int count[STRAY_UNDEFINED + 1][MAX_DIMS] = {0}, most = 0, all = 0;
    Stray commonest = {STRAY_NONE};
    for (const Stray *stray = crowd->stray; stray < crowd->stray + crowd->paths; stray++) {
        all += stray->kind != STRAY_NONE;
        if (stray->kind && ++count[stray->kind][stray->culprit] > most) {
            most++;
            commonest = *stray;
        }
    }
    commonest.share = (double)all / crowd->paths;
    return commonest;
}

static double exit_hazard(Flow *flow, double time, const double *x) {
    const Model *model = flow->at.model;
    double total = 0;
    flow_evaluate_at(flow, time, x);
    for (int r = 0; model->regimes > 1 && r < model->regimes; r++)
        total += fmax(0, flow->at.rate[model_switch_channel(model, r)][0]);
    return total;
}

/* When nine in ten have left the flow's regime, if they follow the orbit; 0 if they never do. */
static double leaving_time(Flow *flow, const Orbit *orbit) {
    const int stride = 1 + orbit->count / 32, n = flow->at.model->states;
    double left = log(10), time = 0, hazard = 0;
    for (int s = (orbit->count - 1) % stride; s < orbit->count; s += stride) {
        hazard = exit_hazard(flow, orbit->time[s], orbit->state + s * n);
        if (hazard * (orbit->time[s] - time) >= left)
            break;
        left -= hazard * (orbit->time[s] - time);
        time = orbit->time[s];
    }
    return hazard > 0 ? time + left / hazard : 0;
}

Tempo tempo_measure(Flow *flow, const Orbit *orbit) {
    const Model *model = flow->at.model;
    const int n = model->states;
    const double *last = orbit->settles && !orbit->endless && !model_has_end(model)
                             ? orbit->steady_state
                             : model->initial;
    Tempo tempo = {.fastest = orbit->fastest};
    for (int r = 0; r < model->regimes; r++) {
        double jacobian[MAX_DIMS * MAX_DIMS], slowest = 0;
        sampler_start(flow, 1, 0, r, last);
        tempo.fastest = fmax(tempo.fastest, 2 * exit_hazard(flow, 0, last));
        tempo.fastest = fmax(tempo.fastest, flow_jacobian(flow, 0, last, jacobian));
        /* Heun's method feeds a barely damped oscillation, though far less than Euler's. */
        const double stable = euler_stable_step(n, jacobian, &slowest);
        tempo.fastest = fmax(tempo.fastest, 0.1 * sqrt(tempo.fastest / stable));
        if (slowest > 1e-4 * tempo.fastest)
            tempo.relaxation = fmax(tempo.relaxation, 1 / slowest);
        if (model->regimes > 1 && !model_has_end(model))
            tempo.switching += leaving_time(flow, orbit);
    }
    tempo.relaxation = fmax(tempo.relaxation > 0 ? tempo.relaxation : 1 / model->pace, model->step);
    sampler_finish(flow);
    return tempo;
}

double tempo_step(const Tempo *tempo, const Model *model, double wanted, double horizon) {
    if (model->step == 0)
        return isfinite(horizon) ? horizon / ceil(horizon / wanted - 1e-6) : wanted;
    /* Periods are taken several at a time only where that many change the state little. */
    double periods = fmax(1, floor(fmin(wanted, 0.02 / tempo->fastest) / model->step));
    while (isfinite(horizon) && fmod(round(horizon / model->step), periods) != 0)
        periods--;
    return periods * model->step;
}
