/* A deviation adds an offset to each of the player's controls in each time step; the last offset
 * holds for ever. Adjoint sweeps give the gradient, and conjugate gradients climb it. */
#include "analysis/deviation.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "base/parallel.h"

enum { MAX_FREE_STEPS = 20000, MAX_CLIMBS = 15 };
enum { DECAYS = 14 }; /* time constants in which a disturbance dies away */

typedef struct {
    const Rules *rules;
    const Orbit *orbit;
    const Monitor *monitor;
    bool direct, permanent; /* permanent: there is time for a lasting offset to settle */
    bool truncated;         /* the steps ran out before the path had settled */
    bool too_stiff;         /* and there are no values to stand for the rest */
    int free_steps, steps;
    double span; /* the length of time that matters: 1 / discount, or else the time to settle */
    double *time, *tau;
    double *gain;
    atomic_int done;
} Study;

typedef struct {
    const Study *study;
    const Model *model;
    int player, owned, control[MAX_DIMS];
    size_t unknowns;
    Flow flow;
    double *state; /* [k * (steps + 1) + step], of the last simulation */
    double *offset, *trial, *gradient, *direction, *scaled;
    Lanes *reward, *base, *slope;
} Deviator;

static int slot(const Deviator *deviator, int step, int own) {
    return min_int(step, deviator->study->free_steps) * deviator->owned + own;
}

static double discount_at(const Deviator *deviator, int step) {
    return exp(-flow_discount_rate(&deviator->flow) * deviator->study->time[step]);
}

/* The rules' own word for what follows the last step, where stiffness left the path far from rest.
 */
static double claimed_value(Deviator *deviator) {
    const Rules *rules = deviator->study->rules;
    const int parts = rules->model->players == 1 ? rules->valued : 1;
    double total = 0;
    for (int i = 0; i < parts; i++) { /* a planner's is the sum of the players' */
        Lanes value;
        policy_value(&deviator->flow.policy, deviator->player + i, 1, deviator->flow.at.x, value);
        total += value[0];
    }
    return total;
}

/* For a flow that has just been evaluated. The step after the last stands for all the rest of time.
 * Returns the player's reward. */
static const double *advance(Deviator *deviator, int first) {
    const Study *study = deviator->study;
    Flow *flow = &deviator->flow;

    if (first < study->steps)
        flow_advance(flow, study->tau + first, deviator->reward);
    else
        deviator->reward[deviator->player][0] =
            study->truncated ? claimed_value(deviator)
                             : flow->at.payoff[deviator->player][0] / deviator->model->discount;
    return deviator->reward[deviator->player];
}

static void load_steps(Deviator *deviator, const double *offset, int first, int count) {
    Flow *flow = &deviator->flow;
    const size_t stride = (size_t)deviator->study->steps + 1;
    flow->at.count = count;
    for (int j = 0; j < count; j++) {
        flow->time[j] = deviator->study->time[first + j];
        for (int k = 0; k < deviator->model->states; k++)
            flow->at.x[k][j] = deviator->state[k * stride + first + j];
        for (int own = 0; own < deviator->owned; own++)
            flow->offset[deviator->control[own]][j] = offset[slot(deviator, first + j, own)];
    }
}

/* An offset that pushed a control past its bound would have no gradient to bring it back. */
static void trim_offsets(Deviator *deviator, double *offset, int step) {
    Flow *flow = &deviator->flow;
    for (int own = 0; own < deviator->owned; own++) {
        const int c = deviator->control[own];
        offset[slot(deviator, step, own)] = flow->offset[c][0] =
            clamp(flow->offset[c][0], fmin(0, flow->at.lower[c][0] - flow->rule[c][0]),
                  fmax(0, flow->at.upper[c][0] - flow->rule[c][0]));
    }
}

/* Minus infinity if the path leaves the box, where the others' rules are unknown. */
static double simulate(Deviator *deviator, double *offset) {
    const Study *study = deviator->study;
    double welfare = 0;
    for (int step = 0, culprit = 0; step <= study->steps; step++) {
        load_steps(deviator, offset, step, 1);
        if (!flow_inside(&deviator->flow, 0, &culprit) || monitor_cancelled(study->monitor))
            return -INFINITY;
        flow_evaluate(&deviator->flow);
        if (step <= study->free_steps)
            trim_offsets(deviator, offset, step);
        welfare += discount_at(deviator, step) * advance(deviator, step)[0];
        if (step < study->steps)
            lanes_store(deviator->model->states, deviator->flow.at.x, 1, deviator->state + step + 1,
                        (size_t)study->steps + 1);
    }
    return isnan(welfare) ? -INFINITY : welfare;
}

/* slope[v * (states + 1) + k]: how the next state k, or for k = states the reward, moves with v:
 * a state, or after those an own offset. `room` is +1 or -1 for a control at a bound, else 0. */
static void differentiate_steps(Deviator *deviator, int first, int count, Lanes *room) {
    const Model *model = deviator->model;
    const int n = model->states;
    Flow *flow = &deviator->flow;
    for (int v = -1; v < n + deviator->owned; v++) {
        Lanes nudge = {0};
        load_steps(deviator, deviator->offset, first, count);
        for (int j = 0; v >= 0 && j < count; j++) {
            const int c = deviator->control[max_int(v - n, 0)];
            nudge[j] = v < n ? 1e-7 * (model->state_scale[v] + fabs(flow->at.x[v][j]))
                             : copysign(1e-7 * model->control_scale[c], room[v - n][j]);
            (v < n ? flow->at.x[v] : flow->offset[c])[j] += nudge[j];
        }
        flow_evaluate(flow);
        for (int own = 0; v < 0 && own < deviator->owned; own++)
            for (int j = 0, c = deviator->control[own]; j < count; j++)
                room[own][j] = (flow->at.u[c][j] <= flow->at.lower[c][j]) -
                               (flow->at.u[c][j] >= flow->at.upper[c][j]);
        const double *reward = advance(deviator, first);
        for (int k = 0; k <= n; k++) {
            const double *result = k < n ? flow->at.x[k] : reward;
            for (int j = 0; j < count; j++)
                if (v < 0)
                    deviator->base[k][j] = result[j];
                else
                    deviator->slope[v * (n + 1) + k][j] =
                        (result[j] - deviator->base[k][j]) / nudge[j];
        }
    }
}

static void adjoint_sweep(Deviator *deviator) {
    const Study *study = deviator->study;
    const int n = deviator->model->states;
    double costate[MAX_DIMS + 1] = {0};
    Lanes room[MAX_DIMS] = {{0}};
    memset(deviator->gradient, 0, deviator->unknowns * sizeof(double));
    for (int end = study->steps + 1; end > 0 && !monitor_cancelled(study->monitor);) {
        const int count = end > study->steps ? 1 : min_int(LANES, end), first = end - count;
        differentiate_steps(deviator, first, count, room);
        for (int j = count - 1; j >= 0; j--) {
            double total[2 * MAX_DIMS] = {0};
            costate[n] = discount_at(deviator, first + j);
            for (int v = 0; v < n + deviator->owned; v++)
                for (int k = 0; k <= n; k++)
                    total[v] += deviator->slope[v * (n + 1) + k][j] * costate[k];
            memcpy(costate, total, (size_t)n * sizeof(double));
            for (int own = 0; own < deviator->owned; own++)
                if (total[n + own] * room[own][j] >= 0 &&
                    (study->permanent || first + j < study->free_steps))
                    deviator->gradient[slot(deviator, first + j, own)] += total[n + own];
        }
        end = first;
    }
}

/* Divides the gradient by the payoff's rough curvature in each offset; returns their product. */
static double precondition(Deviator *deviator) {
    const Study *study = deviator->study;
    const Model *model = deviator->model;
    for (int step = 0; step <= study->free_steps; step++) {
        const double span = step < study->free_steps ? study->tau[step] : study->span;
        const double weight = 2 * model->payoff_scale[deviator->player] / deviator->owned * span *
                              fmax(discount_at(deviator, step), 1e-8);
        for (int own = 0; own < deviator->owned; own++) {
            const double scale = model->control_scale[deviator->control[own]];
            const int at = slot(deviator, step, own);
            deviator->scaled[at] = deviator->gradient[at] * scale * scale / weight;
        }
    }
    return kernels()->dot(deviator->unknowns, deviator->gradient, deviator->scaled);
}

static double try_length(Deviator *deviator, double length) {
    kernels()->combine(deviator->unknowns, 1, deviator->offset, length, deviator->direction,
                       deviator->trial);
    return simulate(deviator, deviator->trial);
}

/* Fits a parabola along the direction. Returns the new welfare, leaving `state` on its path. */
static double line_search(Deviator *deviator, double welfare, double *length) {
    const double slope =
        kernels()->dot(deviator->unknowns, deviator->gradient, deviator->direction);
    for (int attempt = 0; attempt < 6; attempt++) {
        const double probed = try_length(deviator, *length);
        const double shortfall = slope * *length - (probed - welfare);
        const double peak =
            *length * (shortfall > 0 ? clamp(slope * *length / shortfall / 2, 0.1, 8) : 8);
        double reached = try_length(deviator, peak);
        if (probed > reached && probed > welfare)
            reached = try_length(deviator, *length);
        else
            *length = peak;
        if (reached > welfare) {
            memcpy(deviator->offset, deviator->trial, deviator->unknowns * sizeof(double));
            return reached;
        }
        *length /= 4;
    }
    *length = 0.5;
    simulate(deviator, deviator->offset);
    return welfare;
}

static double climb(Deviator *deviator) {
    const Model *model = deviator->model;
    const double unit = model->payoff_scale[deviator->player] * deviator->study->span;
    const double start = simulate(deviator, deviator->offset);
    double welfare = start, length = 0.5, previous = INFINITY;
    for (int round = 0; round < MAX_CLIMBS && isfinite(start); round++) {
        adjoint_sweep(deviator);
        const double overlap =
            kernels()->dot(deviator->unknowns, deviator->gradient, deviator->scaled);
        const double promise = precondition(deviator);
        if (!(promise > 1e-12 * unit + 4e-3 * (welfare - start)))
            break;
        kernels()->combine(deviator->unknowns, 1, deviator->scaled,
                           fmax(0, (promise - overlap) / previous), deviator->direction,
                           deviator->direction);
        const double before = welfare, conjugate_to = previous;
        welfare = line_search(deviator, welfare, &length);
        if (promise < 1e-6 * unit || (welfare == before && !isfinite(conjugate_to)))
            break;
        previous = welfare - before > 0.02 * promise ? promise : INFINITY; /* else start afresh */
    }
    return (welfare - start) / unit;
}

static void study_player(void *context, int player, int thread) {
    Study *study = context;
    const Model *model = study->rules->model;
    const size_t n = (size_t)model->states, samples = (size_t)study->steps + 1;
    Deviator deviator = {.study = study, .model = model, .player = player};
    for (int c = 0; c < model->controls; c++)
        if (model->owner[c] == player)
            deviator.control[deviator.owned++] = c;
    deviator.unknowns = ((size_t)study->free_steps + 1) * (size_t)deviator.owned;
    Pool pool = {0};
    flow_init(&deviator.flow, model, study->rules, &pool);
    deviator.flow.direct = study->direct;
    deviator.state = pool_doubles(&pool, n * samples);
    double **vectors[] = {&deviator.offset, &deviator.trial, &deviator.gradient,
                          &deviator.direction, &deviator.scaled};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = pool_doubles(&pool, deviator.unknowns);
    deviator.reward = pool_lanes(&pool, (size_t)model->players);
    deviator.base = pool_lanes(&pool, n + 1);
    deviator.slope = pool_lanes(&pool, (n + (size_t)deviator.owned) * (n + 1));
    for (size_t k = 0; !pool.failed && k < n; k++)
        deviator.state[k * samples] = study->orbit->state[k];
    study->gain[player] = pool.failed ? -1 : study->too_stiff ? NAN : climb(&deviator);
    pool_finish(&pool);
    const int done = ++study->done;
    if (thread == 0)
        monitor_report(study->monitor,
                       (Progress){.activity = "verifying", .done = done, .total = model->players});
}

/* Offsets are free until the path has settled; as long again lets their effects die away. */
static void lay_out_time(Study *study, const Flow *flow) {
    const Orbit *orbit = study->orbit;
    const Model *model = flow->at.model;
    const double end = orbit->time[orbit->count - 1];
    const double settled = fmax(end, DECAYS / fmax(orbit->slowest, 1e-300));
    /* Without discounting, or on a path that grows, the last payoff cannot stand for the rest. */
    const bool endless = model->discount == 0 || (!orbit->settles && study->rules->quadratic);
    double horizon = fmin(settled, 25 / model->discount);
    if (endless && !(orbit->slowest > 0))
        horizon = fmin(horizon, fmax(end / 2, DECAYS / model->pace));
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

bool deviation_gains(const Rules *rules, const Orbit *orbit, const Monitor *monitor, double *gain) {
    Pool pool = {0};
    Study study = {.rules = rules, .orbit = orbit, .monitor = monitor, .gain = gain};
    Flow flow;
    flow_init(&flow, rules->model, rules, &pool);
    study.direct = flow.direct = orbit->direct;
    study.time = pool_doubles(&pool, 2 * MAX_FREE_STEPS + 1);
    study.tau = pool_doubles(&pool, 2 * MAX_FREE_STEPS + 1);
    bool allocated = !pool.failed;
    if (allocated) {
        lay_out_time(&study, &flow);
        parallel_for(rules->model->players, monitor->threads, study_player, &study);
    }
    for (int i = 0; allocated && i < rules->model->players; i++)
        allocated = !(gain[i] < 0);
    pool_finish(&pool);
    return allocated;
}
