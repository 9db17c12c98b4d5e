/* Adjoint sweeps give the gradient in the offsets, and conjugate gradients climb it. */
#include "analysis/deviator.h"

#include <math.h>
#include <string.h>

#include "analysis/anchor.h"
#include "approx/kernels.h"

enum { MAX_CLIMBS = 15 };

void deviator_init(Deviator *deviator, const Study *study, const Rules *rules, int player,
                   Pool *pool) {
    const Model *model = rules->model;
    const size_t n = (size_t)model->states, samples = (size_t)study->steps + 1;
    *deviator = (Deviator){.study = study, .model = model, .player = player, .substeps = 1};
    for (int c = 0; c < model->controls; c++)
        if (model->owner[c] == player)
            deviator->control[deviator->owned++] = c;
    deviator->unknowns = ((size_t)study->free_steps + 1) * (size_t)deviator->owned;
    /* It is for a sole follower to correct what a leader's path does to the state. */
    const int corrector = player == model->leader && model->players == 2 ? 1 - player : player;
    flow_init(&deviator->flow, model, anchor_rules(rules, corrector, pool), pool);
    flow_expect_deviation(&deviator->flow, player, pool);
    deviator->flow.direct = study->direct;
    deviator->span = model_has_end(model) || model->discount > 0
                         ? flow_annuity(&deviator->flow, player, model->end_time)
                         : study->span;
    deviator->state = pool_doubles(pool, n * samples);
    double **vectors[] = {&deviator->offset, &deviator->trial, &deviator->gradient,
                          &deviator->direction, &deviator->scaled};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = pool_doubles(pool, deviator->unknowns);
    deviator->walled = pool_take(pool, samples, sizeof(bool));
    deviator->reward = pool_lanes(pool, (size_t)model->players);
    deviator->base = pool_lanes(pool, n + 1);
    deviator->slope = pool_lanes(pool, (n + (size_t)deviator->owned) * (n + 1));
    for (size_t k = 0; !pool->failed && k < n; k++)
        deviator->state[k * samples] = study->orbit->state[k];
}

static int slot(const Deviator *deviator, int step, int own) {
    return min_int(step, deviator->study->free_steps) * deviator->owned + own;
}

double deviator_control_size(const Deviator *deviator, int step, int c) {
    const double *sizes = deviator->study->control_size;
    const double size = sizes ? fabs(sizes[step * deviator->model->controls + c]) : 0;
    return size > 0 ? size : deviator->model->control_scale[c];
}

static double discount_at(const Deviator *deviator, int step) {
    const double *time = deviator->study->time;
    return step < deviator->first_step ? 0
                                       : flow_discount(&deviator->flow, deviator->player,
                                                       time[step] - time[deviator->first_step]);
}

/* The rules' own word for what follows the last step, where stiffness left the path far from rest.
 */
static double claimed_value(Deviator *deviator) {
    const Rules *rules = deviator->study->rules;
    const Model *model = rules->model;
    Lanes value;
    if (rules->valued == model->players) {
        policy_value(&deviator->flow.policy, deviator->player, 1, deviator->flow.at.x, value);
        return value[0];
    }
    double total = 0;
    for (int i = 0; i < rules->valued; i++) { /* a planner's is the weighted sum of the players' */
        policy_value(&deviator->flow.policy, i, 1, deviator->flow.at.x, value);
        total += model->decider[i] == deviator->player ? model->stake[i] * value[0] : 0;
    }
    return total;
}

void deviator_collect_terminal(Deviator *deviator) {
    Batch *at = &deviator->flow.at;
    batch_terminal(at);
    memcpy(deviator->reward[deviator->player], at->payoff[deviator->player], sizeof(Lanes));
}

/* For a flow that has just been evaluated. The step after the last stands for all the rest of time,
 * or is the end. Returns the player's reward. */
static const double *advance(Deviator *deviator, int first) {
    const Study *study = deviator->study;
    Flow *flow = &deviator->flow;

    if (first < study->steps)
        flow_advance(flow, study->tau + first, deviator->reward);
    else if (model_has_end(deviator->model))
        deviator_collect_terminal(deviator);
    else
        deviator->reward[deviator->player][0] =
            study->truncated ? claimed_value(deviator)
                             : flow->at.payoff[deviator->player][0] * deviator->span;
    return deviator->reward[deviator->player];
}

static void load_offsets(Flow *flow, const Deviator *whose, const double *offset, int first) {
    for (int own = 0; own < whose->owned; own++)
        for (int j = 0; j < flow->at.count; j++)
            flow->offset[whose->control[own]][j] = offset[slot(whose, first + j, own)];
}

static void load_steps(Deviator *deviator, const double *offset, int first, int count) {
    Flow *flow = &deviator->flow;
    const size_t stride = (size_t)deviator->study->steps + 1;
    flow->at.count = count;
    for (int j = 0; j < count; j++) {
        flow->time[j] = deviator->study->time[first + j];
        for (int k = 0; k < deviator->model->states; k++)
            flow->at.x[k][j] = deviator->state[k * stride + first + j];
    }
    for (int i = 0; deviator->company && i < deviator->model->players; i++)
        load_offsets(flow, &deviator->company[i], deviator->company[i].offset, first);
    load_offsets(flow, deviator, offset, first);
}

/* An offset that pushed a control past its bound would have no gradient to bring it back. */
static void trim_offsets(Deviator *deviator, double *offset, int step) {
    Flow *flow = &deviator->flow;
    for (int own = 0; own < deviator->owned; own++) {
        const int c = deviator->control[own];
        offset[slot(deviator, step, own)] = flow->offset[c][0] =
            deviator->commits
                ? flow->at.u[c][0]
                : clamp(flow->offset[c][0], fmin(0, flow->at.lower[c][0] - flow->rule[c][0]),
                        fmax(0, flow->at.upper[c][0] - flow->rule[c][0]));
    }
}

/* Whether an evaluated lane could drive the state into a wall within the step. */
static bool nears_wall(const Deviator *deviator, int step, int lane) {
    const Study *study = deviator->study;
    const Model *model = deviator->model;
    const Batch *at = &deviator->flow.at;
    const double reach = (study->direct ? 1 : 2) * study->tau[min_int(step, study->steps - 1)];
    for (int k = 0; k < model->states; k++) {
        const double x = at->x[k][lane] + reach * at->rate[k][lane];
        if ((model->wall_below[k] && x <= model->box.lower[k]) ||
            (model->wall_above[k] && x >= model->box.upper[k]))
            return true;
    }
    return false;
}

/* A wall stops the state but not the payoff, so to push against it would gain something for
 * nothing. */
static void spare_walls(Deviator *deviator, double *offset, int step) {
    deviator->walled[step] = nears_wall(deviator, step, 0);
    if (!deviator->walled[step])
        return;
    for (int own = 0; own < deviator->owned; own++) {
        deviator->flow.offset[deviator->control[own]][0] = 0;
        if (step < deviator->study->free_steps)
            offset[slot(deviator, step, own)] = 0;
    }
    flow_evaluate(&deviator->flow);
}

bool deviator_may_be_at(const Deviator *deviator, int lane) {
    const Model *model = deviator->model;
    int culprit = 0;
    for (int k = 0; deviator->commits && k < model->states; k++)
        if (model->box.lower[k] >= 0 && deviator->flow.at.x[k][lane] < 0)
            return false;
    return flow_inside(&deviator->flow, lane, &culprit);
}

/* For a flow that has just been evaluated at the start of the step. */
static double advance_in_parts(Deviator *deviator, int step) {
    Flow *flow = &deviator->flow;
    const double tau = deviator->study->tau[step] / deviator->substeps;
    double reward = 0;
    for (int part = 0; part < deviator->substeps; part++) {
        if (part > 0) {
            flow->time[0] += tau;
            flow_evaluate(flow);
        }
        flow_advance(flow, &tau, deviator->reward);
        reward += flow_discount(flow, deviator->player, part * tau) *
                  deviator->reward[deviator->player][0];
    }
    return reward;
}

double deviator_simulate(Deviator *deviator, double *offset) {
    const Study *study = deviator->study;
    double welfare = 0;
    for (int step = 0; step <= study->steps; step++) {
        load_steps(deviator, offset, step, 1);
        if (!deviator_may_be_at(deviator, 0) || monitor_cancelled(study->monitor))
            return -INFINITY;
        flow_evaluate(&deviator->flow);
        const bool chooses = step < study->steps || !model_has_end(deviator->model);
        if (chooses && step <= study->free_steps)
            trim_offsets(deviator, offset, step);
        if (chooses && !deviator->commits)
            spare_walls(deviator, offset, step);
        else if (chooses && nears_wall(deviator, step, 0))
            return -INFINITY;
        if (step == study->steps) {
            welfare += discount_at(deviator, step) * advance(deviator, step)[0];
            break;
        }
        welfare += discount_at(deviator, step) * advance_in_parts(deviator, step);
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
            nudge[j] = v < n ? 1e-7 * flow_state_size(flow, v, flow->at.x[v][j])
                             : copysign(1e-7 * deviator_control_size(deviator, first + j, c),
                                        room[v - n][j]);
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
    for (int end = study->steps + 1;
         end > deviator->first_step && !monitor_cancelled(study->monitor);) {
        const int count = end > study->steps ? 1 : min_int(LANES, end), first = end - count;
        differentiate_steps(deviator, first, count, room);
        for (int j = count - 1; j >= 0 && first + j >= deviator->first_step; j--) {
            double total[2 * MAX_DIMS] = {0};
            costate[n] = discount_at(deviator, first + j);
            for (int v = 0; v < n + deviator->owned; v++)
                for (int k = 0; k <= n; k++)
                    total[v] += deviator->slope[v * (n + 1) + k][j] * costate[k];
            memcpy(costate, total, (size_t)n * sizeof(double));
            for (int own = 0; own < deviator->owned; own++)
                if (total[n + own] * room[own][j] >= 0 && !deviator->walled[first + j] &&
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
            const double scale = deviator_control_size(deviator, step, deviator->control[own]);
            const int at = slot(deviator, step, own);
            deviator->scaled[at] = deviator->gradient[at] * scale * scale / weight;
        }
    }
    return kernels()->dot(deviator->unknowns, deviator->gradient, deviator->scaled);
}

static double try_length(Deviator *deviator, double length) {
    kernels()->combine(deviator->unknowns, 1, deviator->offset, length, deviator->direction,
                       deviator->trial);
    return deviator_simulate(deviator, deviator->trial);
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
    deviator_simulate(deviator, deviator->offset);
    return welfare;
}

double deviator_climb(Deviator *deviator, double start) {
    const double unit = deviator_unit(deviator);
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
    return welfare;
}
