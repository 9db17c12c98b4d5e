/* With an end, the values follow dV/ds = residual as the time s that is left grows. In discrete
 * time that is backward induction. In continuous time the equations are stiff, and go by Hairer and
 * Wanner's L-stable diagonally implicit method of order 4, whose embedded order 3 sets the steps.
 */
#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "method/collocation/solver.h"

enum { STAGES = 5, MOST_NEWTON_STEPS = 8, MOST_STEPS = 3000 };

static const double DIAGONAL = 0.25, REACH[STAGES] = {0.25, 0.75, 0.55, 0.5, 1};
static const double BELOW[STAGES][STAGES - 1] = {{0},
                                                 {0.5},
                                                 {17.0 / 50, -1.0 / 25},
                                                 {371.0 / 1360, -137.0 / 2720, 15.0 / 544},
                                                 {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12}};
static const double ERROR_WEIGHT[STAGES] = {-3.0 / 16, -27.0 / 32, 25.0 / 32, 0, 0.25};
/* The embedded estimate overstates a step's error, so it may be this many times the tolerance. */
static const double ESTIMATE_SLACK = 10, STALL_SLACK = 100;
/* Of a step, before any halving. */
static const double STEP_ERROR = 1e-7;
/* The share of a game's length in which a stock is used up at a singular end. */
static const double LAST_MOMENT = 1e-8;

typedef struct {
    Newton *newton;
    Rules *rules;
    double *start, *target, *change[STAGES];
    double *highest; /* 1 for each coefficient of the two highest degrees along an axis, above 2 */
    Plan *plan;      /* a copy, whose tolerance follows the grid's own error */
    const Plan *asked;
    double step_error;
    double moment; /* at a singular end, the time in which the stocks are used up; else 0 */
} March;

static void fit_all(const Collocation *system, const double *values, double *coefficients) {
    const Space *space = system->space;
    for (size_t own = 0; own < (size_t)system->model->players * system->span; own += space->nodes)
        space->ops->fit(space, values + own, coefficients + own,
                        system->workspace[0].stage.scratch);
}

static bool record(const March *march, double time) {
    Newton *newton = march->newton;
    const Collocation *system = &newton->system;
    Attempt *attempt = newton->attempt;
    fit_all(system, newton->values, system->coefficients);
    memcpy(attempt->residual, system->largest, sizeof attempt->residual);
    monitor_report(newton->monitor, (Progress){newton->plan->method->name, attempt->iterations,
                                               system->model->players, attempt->residual, 0, 0});
    if (march->asked->max_iterations && attempt->iterations > march->asked->max_iterations)
        attempt_capped(attempt, system->model->players);
    return !attempt_starved(attempt, !rules_add_knot(march->rules, time)) && !attempt->outcome &&
           !monitor_cancelled(newton->monitor);
}

static void take_terminal_payoffs(Newton *newton) {
    Collocation *system = &newton->system;
    Batch *at = &system->workspace[0].stage.at;
    system->time = system->model->end_time;
    for (int chunk = 0; chunk < system->chunks; chunk++) {
        const NodeRun run = collocation_enter(system, chunk, 0);
        batch_terminal(at);
        lanes_store(system->model->players, at->payoff, run.count, newton->values + run.first,
                    system->span);
    }
}

/* Sets the essential controls to those that use up, in so much time, the stocks that they drain. */
static void drain_stocks(Batch *at, const Box *box, double time) {
    const Model *model = at->model;
    batch_guess_on(at, box);
    batch_margins(at);
    for (int j = 0; j < LANES; j++) {
        double leverage[MAX_DIMS] = {0};
        for (int e = 0; e < model->influences; e++)
            leverage[model->influence[e].state] +=
                model->essential[model->influence[e].control] * fabs(at->rate_slope[e][j]);
        for (int e = 0; e < model->influences; e++) {
            const int c = model->influence[e].control, k = model->influence[e].state;
            const double end = (at->rate_slope[e][j] < 0 ? box->end_below : box->end_above)[k];
            if (model->essential[c] && isfinite(end))
                at->u[c][j] = clamp(model->idle[c] + fabs(at->x[k][j] - end) / (time * leverage[k]),
                                    at->lower[c][j], at->upper[c][j]);
        }
    }
    batch_evaluate(at);
}

/* A stock that is worth nothing at the end is used up ever faster, and the last stage has no
 * maximum. So the game is lengthened by a moment, in which the players share out what is left. */
static bool add_last_moment(March *march) {
    Newton *newton = march->newton;
    Collocation *system = &newton->system;
    const Model *model = system->model;
    Batch *at = &system->workspace[0].stage.at;
    bool essential = false;
    for (int c = 0; c < model->controls; c++)
        essential |= model->essential[c];
    if (!essential || march->moment > 0)
        return false;
    march->moment = LAST_MOMENT * model->end_time * pow(4, -march->asked->halvings);
    take_terminal_payoffs(newton);
    for (int chunk = 0; chunk < system->chunks; chunk++) {
        const NodeRun run = collocation_enter(system, chunk, 0);
        drain_stocks(at, &system->space->box, march->moment);
        for (int i = 0; i < model->players; i++)
            for (int j = 0; j < run.count; j++)
                player_part(system, newton->values, i)[run.first + (size_t)j] +=
                    march->moment * at->payoff[i][j];
        if (system->step > 0)
            drain_stocks(at, &system->space->box, march->moment + system->step);
        lanes_store(model->controls, at->u, run.count, system->controls + run.first, system->span);
    }
    return true;
}

/* to += weight times the last residual, in units of the payoff */
static void add_residual(const Newton *newton, double weight, double *to) {
    const Collocation *system = &newton->system;
    for (int i = 0; i < system->model->players; i++)
        kernels()->combine(system->span, 1, player_part(system, to, i),
                           weight * system->model->payoff_scale[i],
                           player_part(system, newton->residual, i), player_part(system, to, i));
}

/* With the target at the values, inertia adds nothing, and only keeps the residual's mean. */
static bool evaluate_plainly(Newton *newton) {
    newton->system.inertia = newton->system.model->pace;
    newton->system.target = newton->values;
    collocation_residual(&newton->system, newton->values, 1e-13, newton->residual);
    return isfinite(newton->system.norm);
}

static bool induct(March *march) {
    Newton *newton = march->newton;
    Collocation *system = &newton->system;
    for (long period = lround(system->model->end_time / system->step); period-- > 0;) {
        system->time = (double)period * system->step;
        newton->attempt->iterations++;
        if (newton_is_overworked(newton) || !evaluate_plainly(newton))
            return false;
        newton->started = true;
        add_residual(newton, system->step, newton->values);
        memset(system->largest, 0, sizeof system->largest); /* nothing is left to solve */
        if (!record(march, system->time))
            return false;
    }
    return true;
}

static bool solve_stage(const March *march, int stage, double from, double tau) {
    Newton *newton = march->newton;
    Collocation *system = &newton->system;
    const double *guess = march->change[stage ? stage - 1 : STAGES - 1];
    memcpy(march->target, march->start, newton->size * sizeof(double));
    for (int earlier = 0; earlier < stage; earlier++)
        kernels()->combine(newton->size, 1, march->target, tau * BELOW[stage][earlier],
                           march->change[earlier], march->target);
    kernels()->combine(newton->size, 1, march->target, tau * DIAGONAL, guess, newton->values);
    system->time = from - REACH[stage] * tau;
    system->inertia = 1 / (tau * DIAGONAL);
    system->target = march->target;
    newton_evaluate(newton, INFINITY);
    for (int steps = 0; !(newton_excess(newton) <= 1) || isnan(system->norm); steps++)
        if (steps == MOST_NEWTON_STEPS || !isfinite(system->norm) || !newton_step(newton)) {
            /* The stages' own round-off can stall it just short. */
            if (newton_excess(newton) <= STALL_SLACK && isfinite(system->norm))
                break;
            return false;
        }
    kernels()->combine(newton->size, system->inertia, newton->values, -system->inertia,
                       march->target, march->change[stage]);
    return true;
}

/* How much a player's values vary across the box, as a payoff that lasts for the time left. */
static double variation(const March *march, int player, double time) {
    const Collocation *system = &march->newton->system;
    const double *values = player_part(system, march->start, player);
    double largest = 0;
    for (size_t j = 0; j < system->span; j++)
        largest = fmax(largest, fabs(values[j] - values[system->space->nodes / 2]));
    return largest / (system->model->end_time - time + march->moment);
}

/* Near a singular end, payoffs are of no usual size. */
static double payoff_size(const March *march, int player, double time) {
    return march->moment > 0 ? variation(march, player, time)
                             : march->newton->system.model->payoff_scale[player];
}

/* Returns the step's error over what is allowed; infinity if it failed. */
static double try_step(const March *march, double from, double tau) {
    Newton *newton = march->newton;
    const Collocation *system = &newton->system;
    const Model *model = system->model;
    for (int stage = 0; stage < STAGES; stage++)
        if (!solve_stage(march, stage, from, tau))
            return INFINITY;
    memset(march->target, 0, newton->size * sizeof(double));
    for (int stage = 0; stage < STAGES; stage++)
        kernels()->combine(newton->size, 1, march->target, tau * ERROR_WEIGHT[stage],
                           march->change[stage], march->target);
    double error = 0;
    for (int i = 0; i < model->players; i++) {
        const double *values = player_part(system, newton->values, i),
                     *estimate = player_part(system, march->target, i);
        const double usual =
            march->moment > 0 ? variation(march, i, from) * (model->end_time - from + march->moment)
                              : model->payoff_scale[i] / model->pace;
        for (size_t j = 0; j < system->span; j++)
            error = worse(error, fabs(estimate[j]) /
                                     (usual + fabs(values[j] - values[system->space->nodes / 2])));
    }
    return error / (ESTIMATE_SLACK * march->step_error);
}

static bool take_change(const March *march, double time) {
    Newton *newton = march->newton;
    newton->system.time = time;
    memset(march->change[STAGES - 1], 0, newton->size * sizeof(double));
    if (!evaluate_plainly(newton))
        return false;
    add_residual(newton, 1, march->change[STAGES - 1]);
    return true;
}

static void mark_highest(const March *march) {
    const Space *space = march->newton->system.space;
    for (size_t j = 0; j < space->nodes; j++) {
        int index[MAX_DIMS];
        space->ops->indices(space, j, index);
        for (int k = 0; k < space->box.dims; k++)
            if (index[k] > 2 && index[k] >= space->size[k] - 2)
                march->highest[j] = 1;
    }
}

/* Steps need not be far more accurate than the series is, as its last coefficients show. An error
 * near a singular end acts as a shift in time, which is small by as much as the time that is left.
 */
static void match_tolerance(March *march, double time) {
    const double share = 1e-3, loosest = 1e-4;
    const Collocation *system = &march->newton->system;
    const Model *model = system->model;
    double tail = 0;
    for (size_t j = 0; j < march->newton->size; j++)
        tail = fmax(tail, march->highest[j % system->space->nodes] * fabs(system->coefficients[j]) *
                              model->pace / model->payoff_scale[j / system->span]);
    const double forgotten =
        march->moment > 0 ? 0.1 * model->end_time / (model->end_time - time + march->moment) : 0;
    march->step_error = clamp(fmax(share * tail, forgotten * STEP_ERROR), STEP_ERROR, loosest) *
                        pow(16, -march->asked->halvings);
    double size = INFINITY;
    for (int i = 0; i < model->players; i++)
        size = fmin(size, payoff_size(march, i, time) / model->payoff_scale[i]);
    march->plan->tolerance =
        size * (isnan(march->asked->asked.tolerance) ? march->step_error : march->asked->tolerance);
}

static bool integrate(March *march) {
    Newton *newton = march->newton;
    const Model *model = newton->system.model;
    const double shortest = march->moment > 0 ? 1e-3 * march->moment : 1e-9 * model->end_time;
    double time = model->end_time, tau = march->moment > 0
                                             ? march->moment / 8
                                             : fmin(0.01 / model->pace, model->end_time / 8);
    mark_highest(march);
    newton->started = take_change(march, time);
    for (int steps = 0; time > 0; steps++) {
        if (!newton->started || steps == MOST_STEPS || tau < shortest ||
            newton_is_overworked(newton) || monitor_cancelled(newton->monitor))
            return false;
        tau = tau >= time ? time : fmin(tau, time / 2); /* no sliver of a last step */
        memcpy(march->start, newton->values, newton->size * sizeof(double));
        match_tolerance(march, time);
        const double error = try_step(march, time, tau);
        newton->attempt->iterations++;
        if (error <= 1) {
            time -= tau;
        } else {
            memcpy(newton->values, march->start, newton->size * sizeof(double));
        }
        if (error <= 1 ? !record(march, time) : !take_change(march, time))
            return false;
        tau *= isfinite(error) ? clamp(0.85 / pow(error, 0.25), 0.2, 2) : 0.25;
    }
    kernels()->combine(newton->size, -1, march->change[STAGES - 1], 0, march->start, march->start);
    fit_all(&newton->system, march->start, march->rules->opening_change);
    /* What the last stage left is an error of that step, and no equation remains to be met. */
    memset(newton->system.largest, 0, sizeof newton->system.largest);
    return true;
}

static bool march_from_end(March *march) {
    march->rules->moments = 0;
    return record(march, march->rules->model->end_time) &&
           (march->rules->step > 0 ? induct : integrate)(march);
}

bool newton_march_back(Newton *newton, Rules *rules, double damping) {
    Pool pool = {0};
    const Plan *asked = newton->plan;
    Plan plan = *asked;
    March march = {newton,
                   rules,
                   pool_doubles(&pool, newton->size),
                   pool_doubles(&pool, newton->size),
                   .highest = pool_doubles(&pool, rules->space->nodes),
                   &plan,
                   asked};
    newton->plan = &plan;
    for (int stage = 0; stage < STAGES; stage++)
        march.change[stage] = pool_doubles(&pool, newton->size);
    if (rules->step == 0 && !rules->opening_change)
        rules->opening_change = pool_doubles(&rules->pool, newton->size);
    newton->started = false;
    take_terminal_payoffs(newton);
    newton_prepare(newton, damping);
    bool solved = !attempt_starved(newton->attempt, pool.failed || rules->pool.failed) &&
                  march_from_end(&march);
    if (!solved && !newton->started && !newton->attempt->outcome && add_last_moment(&march))
        solved = march_from_end(&march);
    newton->plan = asked;
    pool_finish(&pool);
    return solved;
}
