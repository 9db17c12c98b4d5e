#include "simulate/orbit.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"
#include "numeric/decay.h"

enum { EXPLICIT_STEPS = ORBIT_ACCURATE_STEPS, IMPLICIT_STEPS = 1000, STEPS_BETWEEN_CHECKS = 16 };
enum { POLISHES = 5 };
static const double IMPLICIT_GROWTH = 1.03;

typedef struct {
    Orbit *orbit;
    Flow *flow;
    const Model *model;
    bool clip;
    bool attracts, repels, drifts; /* known beforehand, where the motion is linear */
    double time, tau, longest, rate;
    double limit; /* on a checked step */
    double shift; /* a rate well below that of any motion */
    double x[MAX_DIMS], jacobian[MAX_DIMS * MAX_DIMS];
} Tracer;

void orbit_init(Orbit *orbit, const Model *model, Pool *pool) {
    const size_t samples = EXPLICIT_STEPS + IMPLICIT_STEPS + 1;
    *orbit = (Orbit){
        .time = pool_doubles(pool, samples),
        .state = pool_doubles(pool, samples * (size_t)model->states),
        .control = pool_doubles(pool, samples * (size_t)model->controls),
    };
}

double euler_stable_step(int n, const double *jacobian, double *slowest) {
    double real[MAX_DIMS], imaginary[MAX_DIMS], step = INFINITY, largest = 0;
    *slowest = INFINITY;
    if (!linear_eigenvalues(n, jacobian, real, imaginary))
        return step;
    for (int k = 0; k < n; k++)
        largest = fmax(largest, hypot(real[k], imaginary[k]));
    for (int k = 0; k < n; k++) {
        const bool neutral = fabs(real[k]) <= 1e-6 * largest;
        *slowest = fmin(*slowest, neutral ? 0 : -real[k]);
        if (real[k] < 0 && !neutral)
            step = fmin(step, -2 * real[k] / (real[k] * real[k] + imaginary[k] * imaginary[k]));
    }
    return step;
}

static OrbitFault find_fault(const Tracer *tracer, int *culprit) {
    const Flow *flow = tracer->flow;
    const Model *model = tracer->model;
    for (int k = 0; flow->direct && model->holds_stocks && k < model->states; k++) {
        *culprit = k;
        if (tracer->x[k] < -1e-4 * model->state_scale[k])
            return ORBIT_OVERSHOOT;
    }
    for (*culprit = 0; *culprit < model->states; ++*culprit) {
        const double x = flow->at.x[*culprit][0], slack = 1e-7 * model->state_scale[*culprit];
        if ((model->wall_below[*culprit] && x < model->box.lower[*culprit] - slack) ||
            (model->wall_above[*culprit] && x > model->box.upper[*culprit] + slack))
            return ORBIT_THROUGH_WALL;
    }
    if (!flow_inside(flow, 0, culprit))
        return ORBIT_LEFT_BOX;
    const bool checked = !tracer->clip && flow->policy.rules->ops->ignores_bounds;
    for (*culprit = 0; checked && *culprit < model->controls; ++*culprit) {
        const double rule = flow->rule[*culprit][0], slack = 1e-9 * model->control_scale[*culprit];
        if (!(rule >= flow->at.lower[*culprit][0] - slack &&
              rule <= flow->at.upper[*culprit][0] + slack))
            return ORBIT_NEGATIVE;
    }
    return batch_finite(&flow->at, 0) ? ORBIT_SOUND : ORBIT_UNDEFINED;
}

static bool record(Tracer *tracer) {
    Orbit *orbit = tracer->orbit;
    const Model *model = tracer->model;
    flow_evaluate_at(tracer->flow, tracer->time, tracer->x);
    lanes_store(model->states, tracer->flow->at.x, 1, tracer->x, 1);
    orbit->time[orbit->count] = tracer->time;
    lanes_store(model->states, tracer->flow->at.x, 1, orbit->state + orbit->count * model->states,
                1);
    lanes_store(model->controls, tracer->flow->at.u, 1,
                orbit->control + orbit->count * model->controls, 1);
    orbit->count++;
    orbit->fault = find_fault(tracer, &orbit->culprit);
    return !orbit->fault;
}

static void linearise(Tracer *tracer) {
    const int n = tracer->model->states;
    double real[MAX_DIMS], imaginary[MAX_DIMS];
    tracer->rate = flow_jacobian(tracer->flow, tracer->time, tracer->x, tracer->jacobian);
    /* Formulas can oscillate, and long steps would damp that away. */
    if (!tracer->model->holds_stocks && linear_eigenvalues(n, tracer->jacobian, real, imaginary))
        for (int k = 0; k < n; k++)
            tracer->rate = fmax(tracer->rate, 8 * imaginary[k]);
    /* A stock that is used up at an end goes ever faster, but no path need be drawn to that
     * instant. */
    if (tracer->time < 0.99 * tracer->model->end_time)
        tracer->orbit->fastest = fmax(tracer->orbit->fastest, tracer->rate);
}

/* Differences would lose the slow rates of a stiff game, and its matrices have them exactly. */
static void linearise_exactly(Tracer *tracer) {
    const Rules *rules = tracer->flow->policy.rules;
    const int n = tracer->model->states;
    double closed[MAX_DIMS * (MAX_DIMS + 1)];
    form_close_loop(tracer->model, rules->gain, closed);
    for (int r = 0; r < n; r++)
        memcpy(tracer->jacobian + r * n, closed + r * (n + 1), (size_t)n * sizeof(double));
    const Decay decay = decay_of(n, n, tracer->jacobian, 0, rules->step,
                                 form_rate_noise(tracer->model, rules->gain));
    tracer->attracts = decay.least > 0;
    tracer->repels = decay.least < 0;
    tracer->shift = 1e-3 * (isfinite(decay.slowest) ? decay.slowest : tracer->model->pace);
}

/* A path that grows for ever is followed only until that is plain. */
static bool has_escaped(const Tracer *tracer) {
    const double growth = 1e4, *initial = tracer->orbit->state;
    for (int k = 0; (tracer->repels || tracer->drifts) && k < tracer->model->states; k++)
        if (fabs(tracer->x[k]) > growth * (tracer->model->state_scale[k] + fabs(initial[k])))
            return true;
    return false;
}

/* Solves (shift I - weight jacobian) move = rate, for the rate in lane 0; returns the move's
 * relative size. A small shift makes it Newton's step, and leaves alone what the motion conserves.
 */
static double implicit_move(const Tracer *tracer, double shift, double weight, double *move) {
    const int n = tracer->model->states;
    double matrix[MAX_DIMS * MAX_DIMS], size = 0;
    for (int e = 0; e < n * n; e++)
        matrix[e] = (e % (n + 1) == 0) * shift - weight * tracer->jacobian[e];
    lanes_store(n, tracer->flow->at.rate, 1, move, 1);
    if (!linear_solve(n, matrix, 1, move))
        return INFINITY;
    for (int k = 0; k < n; k++)
        size = worse(size, fabs(move[k]) / flow_state_size(tracer->flow, k, tracer->x[k]));
    return size;
}

static double newton_move(const Tracer *tracer, double *move) {
    return implicit_move(tracer, tracer->shift, 1, move);
}

/* Whether the rate has a part that no move can cancel, as that of a clock. */
static bool never_rests(const Tracer *tracer) {
    const int n = tracer->model->states;
    double matrix[MAX_DIMS * MAX_DIMS], move[MAX_DIMS];
    flow_evaluate_at(tracer->flow, 0, tracer->x);
    newton_move(tracer, move);
    for (int e = 0; e < n * n; e++)
        matrix[e] = (e % (n + 1) == 0) - tracer->jacobian[e] / tracer->shift;
    for (int i = 0; i < POLISHES; i++)
        linear_solve(n, matrix, 1, move);
    for (int k = 0; k < n; k++)
        if (fabs(move[k]) > 1e-6 * flow_state_size(tracer->flow, k, tracer->x[k]))
            return true;
    return false;
}

/* Steps of order 4 that are twice as long leave so many times the error. */
static double laxity(const Tracer *tracer) {
    return tracer->flow->hasty ? 16 : 1;
}

static bool at_rest(const Tracer *tracer) {
    const Rules *rules = tracer->flow->policy.rules;
    double move[MAX_DIMS];
    if (rules->ops->follows_time && tracer->time < rules->time[rules->knots - 1])
        return false;
    return !tracer->drifts && newton_move(tracer, move) < 1e-7 * laxity(tracer);
}

static void credit(Tracer *tracer, int player, double reward) {
    tracer->orbit->welfare[player] +=
        flow_discount(tracer->flow, player, tracer->time - tracer->flow->start_time) * reward;
}

static void collect(Tracer *tracer, const Lanes *reward) {
    for (int i = 0; i < tracer->model->players; i++)
        credit(tracer, i, reward[i][0]);
}

/* One of the two ends of a trapezoid. */
static void collect_half_step(Tracer *tracer) {
    const Flow *flow = tracer->flow;
    for (int i = 0; i < tracer->model->players; i++)
        credit(tracer, i, flow_annuity(flow, i, tracer->tau) / 2 * flow->at.payoff[i][0]);
}

/* Whether some state turned back more than once in the later half of the samples. */
static bool oscillates(const Orbit *orbit, const Model *model) {
    for (int k = 0, n = model->states; k < n; k++) {
        const double *x = orbit->state + k, noise = 1e-9 * model->state_scale[k];
        int turns = 0;
        for (int i = orbit->count / 2; i + 1 < orbit->count; i++)
            turns += (x[i * n] - x[(i - 1) * n]) * (x[(i + 1) * n] - x[i * n]) < -noise * noise;
        if (turns > 1)
            return true;
    }
    return false;
}

/* The trapezoidal rule, linearised, for a slow drift on top of fast dynamics. */
static void implicit_step(Tracer *tracer) {
    Flow *flow = tracer->flow;
    double move[MAX_DIMS];
    tracer->tau *= IMPLICIT_GROWTH;
    collect_half_step(tracer);
    implicit_move(tracer, 1 / tracer->tau, 0.5, move);
    for (int k = 0; k < tracer->model->states; k++)
        tracer->x[k] += move[k];
    flow_evaluate_at(flow, tracer->time + tracer->tau, tracer->x);
    collect_half_step(tracer);
}

/* Advances `parts` times by tau / parts from the tracer's state, which stays. */
static void advance_in_parts(Tracer *tracer, int parts, double *x, double *reward) {
    Flow *flow = tracer->flow;
    const double tau = tracer->tau / parts;
    Lanes earned[MAX_DIMS];
    memcpy(x, tracer->x, (size_t)tracer->model->states * sizeof(double));
    for (int part = 0; part < parts; part++) {
        flow_evaluate_at(flow, tracer->time + part * tau, x);
        flow_advance(flow, &tau, earned);
        lanes_store(tracer->model->states, flow->at.x, 1, x, 1);
        for (int i = 0; i < tracer->model->players; i++)
            reward[i] = (part ? reward[i] : 0) + flow_discount(flow, i, part * tau) * earned[i][0];
    }
}

/* A table can jump within a cell, with no warning in its slope, so each step is checked against two
 * of half the length. */
static void checked_step(Tracer *tracer) {
    const double tolerance =
        (tracer->flow->policy.rules->ops->tabulated ? 2e-6 : 1e-8) * laxity(tracer);
    const Model *model = tracer->model;
    double whole[MAX_DIMS], halves[MAX_DIMS], whole_reward[MAX_DIMS], reward[MAX_DIMS];
    Lanes earned[MAX_DIMS];
    tracer->longest =
        flow_next_step(tracer->flow, tracer->longest,
                       model->pace + model->stiffness + flow_impatience(tracer->flow));
    tracer->tau = fmin(fmin(tracer->longest, 1.2 / tracer->rate),
                       tracer->tau > 0 ? 2 * tracer->tau : INFINITY);
    tracer->tau = fmin(tracer->tau, tracer->limit);
    for (int tries = 0;; tries++) {
        double error = 0;
        advance_in_parts(tracer, 1, whole, whole_reward);
        advance_in_parts(tracer, 2, halves, reward);
        for (int k = 0; k < model->states; k++)
            error = worse(error,
                          fabs(whole[k] - halves[k]) / flow_state_size(tracer->flow, k, halves[k]));
        /* Across a jump the states can agree by chance. */
        for (int i = 0; tracer->flow->policy.rules->ops->tabulated && i < model->players; i++)
            error = worse(error, fabs(whole_reward[i] - reward[i]) /
                                     (fabs(reward[i]) + model->payoff_scale[i] / model->pace));
        if (error < tolerance || tries == 20)
            break;
        tracer->tau /= 3;
    }
    memcpy(tracer->x, halves, (size_t)model->states * sizeof(double));
    lanes_load(model->players, reward, 1, 1, earned);
    collect(tracer, earned);
}

static void explicit_step(Tracer *tracer) {
    Lanes reward[MAX_DIMS];
    if (tracer->flow->policy.rules->ops->tabulated && !tracer->flow->direct) {
        checked_step(tracer);
        return;
    }
    tracer->tau = flow_next_step(tracer->flow, tracer->tau, tracer->rate);
    flow_advance(tracer->flow, &tracer->tau, reward);
    lanes_store(tracer->model->states, tracer->flow->at.x, 1, tracer->x, 1);
    collect(tracer, reward);
}

static void find_steady_state(Tracer *tracer) {
    Orbit *orbit = tracer->orbit;
    const Model *model = tracer->model;
    const Rules *rules = tracer->flow->policy.rules;
    double move[MAX_DIMS];
    for (int i = 0;
         i < POLISHES && newton_move(tracer, move) < (tracer->attracts ? INFINITY : 1e-6); i++) {
        for (int k = 0; k < model->states; k++)
            tracer->x[k] += move[k];
        flow_evaluate_at(tracer->flow, tracer->time, tracer->x);
    }
    for (int k = 0; rules->ops->tabulated && k < model->states; k++) {
        const double near = 1e-6 * model->state_scale[k];
        double *x = tracer->flow->at.x[k];
        *x = model->wall_below[k] && *x < model->box.lower[k] + near ? model->box.lower[k] : *x;
        *x = model->wall_above[k] && *x > model->box.upper[k] - near ? model->box.upper[k] : *x;
    }
    if (rules->ops->follows_time && !tracer->clip)
        flow_evaluate_at(tracer->flow, tracer->time, rules->rest);
    lanes_store(model->states, tracer->flow->at.x, 1, orbit->steady_state, 1);
    lanes_store(model->controls, tracer->flow->at.u, 1, orbit->steady_control, 1);
    orbit->stable_step = euler_stable_step(model->states, tracer->jacobian, &orbit->slowest);
    /* Implicit steps can also find a rest point that the true path only circles. */
    const bool attracts = orbit->slowest >= 0 && rules->step <= orbit->stable_step;
    orbit->settles = tracer->attracts || attracts || orbit->count <= EXPLICIT_STEPS;
}

/* By the rules' values, in lane 0. That of a planner or a coalition goes in equal shares. */
static double value_of_rest(Flow *flow, int player) {
    const Rules *rules = flow->policy.rules;
    const Model *deciders = rules->model;
    const bool own = rules->valued == flow->at.model->players;
    const int decider = own || flow->at.model == deciders ? player : deciders->decider[player];
    double stakes = 0;
    for (int i = 0; i < deciders->parties; i++)
        stakes += deciders->decider[i] == decider ? deciders->stake[i] : 0;
    Lanes value;
    if (rules->valued <= flow->at.model->players) {
        policy_value(&flow->policy, decider, 1, flow->at.x, value);
        return own ? value[0] : value[0] / stakes;
    }
    double total = 0;
    for (int i = 0; i < deciders->parties; i++) {
        policy_value(&flow->policy, i, 1, flow->at.x, value);
        total += deciders->decider[i] == player ? deciders->stake[i] * value[0] : 0;
    }
    return total;
}

/* The outer part of an endless axis feels its face, so a path is followed no further. The values
 * stand for the rest, and whatever has been falling with the stock is at its limit in the end. */
static bool reach_endless_face(Tracer *tracer) {
    const double margin = 0.15, far = 1e5;
    Orbit *orbit = tracer->orbit;
    Flow *flow = tracer->flow;
    const Rules *rules = flow->policy.rules;
    const Model *model = tracer->model;
    for (int k = 0; rules->space && k < model->states; k++) {
        const Box *box = &rules->space->box;
        if (!box->logarithmic[k])
            continue;
        const double bottom = box->holds_beyond ? box_shifted(box, k, box->lower[k], -log(far))
                              : box->endless_below[k] ? box_along(box, k, margin)
                                                      : -INFINITY;
        const double top = box->holds_beyond       ? box_shifted(box, k, box->upper[k], log(far))
                           : box->endless_above[k] ? box_along(box, k, 1 - margin)
                                                   : INFINITY;
        const double rate = flow->at.rate[k][0];
        const bool falls = tracer->x[k] < bottom && rate < 0;
        const bool rises = tracer->x[k] > top && rate > 0;
        orbit->endless |= falls || rises;
        orbit->settles |=
            (falls && isfinite(box->end_below[k])) || (rises && isfinite(box->end_above[k]));
    }
    if (!rules->space || !orbit->endless)
        return false;

    for (int k = 0; k < model->states; k++) {
        const Box *box = &rules->space->box;
        const double x = tracer->x[k],
                     end = x < orbit->state[k] ? box->end_below[k] : box->end_above[k];
        orbit->steady_state[k] = fabs(x - end) < 1e-4 * fabs(orbit->state[k] - end) ? end : x;
    }
    for (int c = 0; c < model->controls; c++)
        orbit->steady_control[c] =
            fabs(flow->at.u[c][0]) < 1e-2 * fabs(orbit->control[c]) ? 0 : flow->at.u[c][0];
    for (int i = 0; i < model->players; i++)
        credit(tracer, i, value_of_rest(flow, i));
    return true;
}

static void step_towards_end(Tracer *tracer, int step) {
    const double left = tracer->model->end_time - tracer->time;
    tracer->limit = fmin(left, (tracer->model->end_time - tracer->flow->start_time) /
                                   (tracer->flow->hasty ? 50 : 100));
    if (tracer->flow->direct) {
        explicit_step(tracer);
    } else if (step < EXPLICIT_STEPS) {
        checked_step(tracer);
    } else {
        tracer->tau = left / (EXPLICIT_STEPS + IMPLICIT_STEPS - step) / IMPLICIT_GROWTH;
        implicit_step(tracer);
    }
    tracer->time += tracer->tau;
}

static void trace_to_end(Tracer *tracer, const Monitor *monitor) {
    Orbit *orbit = tracer->orbit;
    Flow *flow = tracer->flow;
    const Model *model = tracer->model;
    const double period = flow->policy.rules->step, end = model->end_time;
    orbit->direct = flow->direct =
        period > 0 && end / period < EXPLICIT_STEPS + IMPLICIT_STEPS + 0.5;
    for (int step = 0;; step++) {
        const bool ended =
            tracer->time >= end * (1 - 1e-11) || step == EXPLICIT_STEPS + IMPLICIT_STEPS;
        tracer->time = ended ? end : tracer->time;
        if (step > 0 && !ended && (step % STEPS_BETWEEN_CHECKS == 0 || step >= EXPLICIT_STEPS))
            linearise(tracer);
        /* Nobody chooses at the end itself, so only the state can be at fault there. */
        if (!record(tracer) &&
            !(ended && (orbit->fault == ORBIT_UNDEFINED || orbit->fault == ORBIT_NEGATIVE)))
            return;
        if (ended)
            break;
        if (monitor_cancelled(monitor)) {
            orbit->fault = ORBIT_CANCELLED;
            return;
        }
        step_towards_end(tracer, step);
    }
    double *last = orbit->control + (orbit->count - 1) * model->controls;
    if (orbit->count > 1 && (period > 0 || orbit->fault))
        memcpy(last, last - model->controls, (size_t)model->controls * sizeof(double));
    orbit->fault = ORBIT_SOUND;
    memcpy(orbit->steady_state, tracer->x, sizeof tracer->x);
    memcpy(orbit->steady_control, last, (size_t)model->controls * sizeof(double));
    batch_terminal(&flow->at);
    collect(tracer, flow->at.payoff);
}

void orbit_cover(const Orbit *orbit, int states, int state, double *least, double *most) {
    for (int s = 0; s < orbit->count; s++) {
        *least = fmin(*least, orbit->state[s * states + state]);
        *most = fmax(*most, orbit->state[s * states + state]);
    }
}

void orbit_sample(const Orbit *orbit, const double *samples, int columns, double time, int *cursor,
                  double *out) {
    while (*cursor + 1 < orbit->count && orbit->time[*cursor] < time)
        ++*cursor;
    const int next = *cursor, last = max_int(next - 1, 0);
    const double share =
        next ? fmin(1, (time - orbit->time[last]) / (orbit->time[next] - orbit->time[last])) : 1;
    for (int k = 0; k < columns; k++)
        out[k] = (1 - share) * samples[last * columns + k] + share * samples[next * columns + k];
}

void orbit_trace(Orbit *orbit, Flow *flow, const double *initial, bool clip,
                 const Monitor *monitor) {
    *orbit = (Orbit){.time = orbit->time,
                     .state = orbit->state,
                     .control = orbit->control,
                     .stable_step = INFINITY};
    Tracer tracer = {.orbit = orbit,
                     .flow = flow,
                     .model = flow->at.model,
                     .clip = clip,
                     .time = flow->start_time,
                     .limit = INFINITY};
    const bool linear =
        flow->policy.rules->ops->ignores_bounds && tracer.model->linear_quadratic && !clip;
    memcpy(tracer.x, initial, (size_t)tracer.model->states * sizeof(double));
    flow->policy.warm = 0; /* the last controls may be from far away */
    tracer.shift = 1e-6 * tracer.model->pace;
    linearise(&tracer);
    if (model_has_end(tracer.model)) {
        trace_to_end(&tracer, monitor);
        return;
    }
    if (linear && tracer.model->form.width && model_is_plain(tracer.model)) {
        linearise_exactly(&tracer);
        tracer.drifts = !tracer.attracts && never_rests(&tracer);
    }
    orbit->direct = flow->direct = flow->policy.rules->step * tracer.rate >= 0.02;
    for (int step = 0; step <= EXPLICIT_STEPS + IMPLICIT_STEPS; step++) {
        const bool check = step % STEPS_BETWEEN_CHECKS == 0 || step >= EXPLICIT_STEPS;
        if ((check || flow->policy.rules->ops->tabulated) && step > 0 && !linear)
            linearise(&tracer);
        if (!record(&tracer))
            return;
        if (monitor_cancelled(monitor)) {
            orbit->fault = ORBIT_CANCELLED;
            return;
        }
        if (reach_endless_face(&tracer))
            return;
        const bool last = step == EXPLICIT_STEPS + IMPLICIT_STEPS || has_escaped(&tracer) ||
                          (step == EXPLICIT_STEPS && oscillates(orbit, tracer.model));
        if ((check && at_rest(&tracer)) || (last && tracer.attracts)) {
            find_steady_state(&tracer);
            break;
        }
        if (last)
            break;
        (step < EXPLICIT_STEPS ? explicit_step : implicit_step)(&tracer);
        tracer.time += tracer.tau;
    }
    for (int i = 0; i < tracer.model->players; i++)
        credit(&tracer, i, flow_perpetuity(flow, i) * flow->at.payoff[i][0]);
}

bool tracing_start(Tracing *tracing, const Model *model, const Rules *rules,
                   const Monitor *monitor) {
    tracing->pool = (Pool){0};
    flow_init(&tracing->flow, model, rules, &tracing->pool);
    orbit_init(&tracing->orbit, model, &tracing->pool);
    if (!tracing->pool.failed)
        orbit_trace(&tracing->orbit, &tracing->flow, model->initial, false, monitor);
    return !tracing->pool.failed;
}
