#include "method/exact/backward.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"
#include "method/exact/patience.h"
#include "method/exact/recursion.h"
#include "method/exact/stage_game.h"
#include "method/objection.h"
#include "numeric/decay.h"
#include "numeric/gmres.h"
#include "numeric/ode.h"
#include "rules/varying.h"

enum { RESTART = 40, MOST_PRODUCTS = 400, MOST_POLISHES = 12, COARSER_QUADRATURE = 9 };

/* Implicit steps are tried after so many explicit ones, if each stands for so many. */
enum { STIFF_STEPS = 300, STIFF_GAIN = 10 };

/* All relative to the values. Below ROUND_OFF, an answer counts as exact. */
static const double TO_THE_END = 1e-11, TO_REST = 1e-5, NEARLY_SETTLED = 0.01, ROUND_OFF = 1e-10;

typedef enum { SETTLED, EXPLOSIVE, UNSETTLED, NO_STAGE, ENDED } Ending;

typedef struct {
    const Problem *problem;
    const Plan *plan;
    Attempt *attempt;
    Recursion recursion;
    Ode ode; /* its time is that left in the game */
    long most_steps;
    double error, shift; /* the latter is 1 over an implicit step's length; 0 in Newton's method */

    /* Without an end the values' levels stay 0, and this is the rate at which they would grow. */
    double flow[(MAX_DIMS + 1) * MAX_REGIMES];
    Gmres gmres;
    double *earlier, *point, *residual, *sizes, *side, *change, *nudged;
} Backward;

static bool rate_at(void *context, double left, const double *values, double *rate) {
    Backward *march = context;
    Recursion *recursion = &march->recursion;
    const Model *model = recursion->model;
    if (model_has_end(model))
        return recursion_rate(recursion, fmax(model->end_time - left - recursion->step, 0), values,
                              rate);
    if (!recursion_rate(recursion, 0, values, rate))
        return false;
    for (int e = 0; e < recursion->holders * model->regimes; e++) {
        double *level = rate + (e + 1) * recursion->square - 1;
        march->flow[e] = *level;
        *level = 0;
    }
    return true;
}

static void sizes_at(void *context, const double *values, double *sizes) {
    recursion_sizes(&((Backward *)context)->recursion, values, sizes);
}

static bool interrupted(Backward *march) {
    Attempt *attempt = march->attempt;
    if (march->plan->max_iterations && attempt->iterations >= march->plan->max_iterations)
        attempt_capped(attempt, march->problem->deciders->players);
    attempt->iterations += !attempt->outcome;
    return attempt->outcome || attempt_cancelled(attempt, march->problem->monitor);
}

static bool grid_applies(const Backward *march) {
    return !grid_objection(march->problem->deciders, march->plan);
}

/* Bounds may give a game the equilibrium that it lacks without them, so `auto` then goes on. */
static Outcome without_equilibrium(const Backward *march) {
    return controls_have_bounds(march->problem->model) && grid_applies(march) ? OUTCOME_DIVERGED
                                                                              : OUTCOME_NO_MAXIMUM;
}

static void keep_values(const Backward *march, const double *values, double *kept) {
    const Model *model = march->problem->model;
    memcpy(kept, values,
           (size_t)model->players * (size_t)model->regimes * march->recursion.square *
               sizeof(double));
}

static void refuse_length(Backward *march) {
    const Recursion *recursion = &march->recursion;
    if (attempt_starved(march->attempt, recursion->starved))
        return;
    if (march->ode.time == 0 && recursion->no_stage) {
        stage_game_refuse(recursion->deciders, recursion->stage.unbounded, march->attempt);
        return;
    }
    const NumberText left = number_fit(number_round(march->ode.time, 5), 9);
    attempt_end(march->attempt, without_equilibrium(march),
                "there is no equilibrium for so long a game: %s with more than %s left to play; "
                "check the payoffs' signs, or shorten parameters.end_time",
                recursion->no_stage ? "a payoff has no maximum" : "the values become infinite",
                left.text);
}

static void march_to_start(Backward *march, Rules *rules) {
    Ode *ode = &march->ode;
    const Model *model = march->problem->model;
    const double end = model->end_time;
    ode->tolerance = TO_THE_END;
    ode->period = rules->step;
    ode->longest = end / (model->uses_time ? 200 : 20);
    recursion_terminal(&march->recursion, ode->y);
    for (bool sound = ode_begin(ode, 0, 1e-3 / model->pace);; sound = ode_advance(ode, end)) {
        if (!sound) {
            refuse_length(march);
            return;
        }
        keep_values(march, ode->y, rules->quadratic);
        if (attempt_starved(march->attempt, !varying_add_knot(rules, ode->time)) ||
            ode->time >= end - ode->period / 2 || interrupted(march))
            break;
        if (ode->steps > march->most_steps && ode->period == 0) {
            attempt_end(march->attempt, grid_applies(march) ? OUTCOME_DIVERGED : OUTCOME_NO_MAXIMUM,
                        "the game is too long for its fastest motion to be followed exactly; "
                        "shorten parameters.end_time, or leave it out");
            return;
        }
    }
    keep_values(march, ode->rate[0], rules->opening_change);
}

static double distance(Backward *march, const double *values, const double *other) {
    double largest = 0;
    recursion_sizes(&march->recursion, values, march->sizes);
    for (size_t e = 0; e < march->ode.size; e++)
        largest = worse(largest, fabs(values[e] - other[e]) / march->sizes[e]);
    return largest;
}

/* The shift less the rate's derivative at `point`, in units of `sizes`. */
static bool apply_derivative(void *context, const double *in, double *out) {
    Backward *march = context;
    const size_t size = march->ode.size;
    const double nudge = 1e-7 / fmax(sqrt(kernels()->dot(size, in, in)), 1e-100);
    for (size_t e = 0; e < size; e++)
        march->nudged[e] = march->point[e] + nudge * in[e] * march->sizes[e];
    if (monitor_cancelled(march->problem->monitor) || !rate_at(march, 0, march->nudged, out))
        return false;
    for (size_t e = 0; e < size; e++)
        out[e] = march->shift * in[e] + (march->residual[e] - out[e]) / (nudge * march->sizes[e]);
    return true;
}

/* Returns how far it moved `point`. */
static double implicit_step(Backward *march, double shift) {
    march->shift = shift;
    const size_t size = march->ode.size;
    if (!rate_at(march, 0, march->point, march->residual))
        return INFINITY;
    recursion_sizes(&march->recursion, march->point, march->sizes);
    for (size_t e = 0; e < size; e++)
        march->side[e] = march->residual[e] / march->sizes[e];
    if (kernels()->dot(size, march->side, march->side) == 0)
        return 0;
    if (!(gmres_solve(&march->gmres, apply_derivative, march, march->side, 1e-4, MOST_PRODUCTS,
                      march->change) < 0.1))
        return INFINITY;
    double moved = 0;
    for (size_t e = 0; e < size; e++) {
        march->point[e] += march->change[e] * march->sizes[e];
        moved = worse(moved, fabs(march->change[e]));
    }
    return moved;
}

/* The equations have other roots, so one counts only if it lies where the march was heading. */
static bool polish(Backward *march) {
    double previous = INFINITY;
    memcpy(march->point, march->ode.y, march->ode.size * sizeof(double));
    for (int round = 0; round < MOST_POLISHES; round++) {
        march->error = implicit_step(march, 0);
        if (!(distance(march, march->ode.y, march->point) < 5 * NEARLY_SETTLED &&
              isfinite(march->error)))
            return false;
        if (march->error < 1e-12 || (march->error < 1e-7 && march->error > previous / 2))
            return rate_at(march, 0, march->point, march->residual);
        previous = march->error;
    }
    return false;
}

/* Whether, in some regime, the state outgrows the discounting and the chance of leaving. */
static bool explodes(const Recursion *recursion) {
    const Model *model = recursion->model;
    for (int r = 0; r < model->regimes; r++) {
        double leaving = 0;
        for (int to = 0; to < model->regimes; to++)
            leaving += recursion->form[r].hazard[to];
        rows_under_rule(model, model->states, recursion->form[r].mean.motion,
                        recursion->gain + r * model->controls * recursion->order,
                        recursion->closed);
        if (decay_of(model->states, recursion->order, recursion->closed,
                     model->discount + (1 - model->discount * recursion->step) * leaving,
                     recursion->step, 0)
                .least < 0)
            return true;
    }
    return false;
}

/* The game ends with each holder paying `penalty` typical values for the square of the state. */
static void set_penalty(Backward *march, double penalty) {
    const Model *model = march->problem->model;
    memset(march->ode.y, 0, march->ode.size * sizeof(double));
    for (int e = 0; e < march->recursion.holders * model->regimes; e++) {
        const double scale = recursion_scale(&march->recursion, e / model->regimes);
        for (int k = 0; k < model->states; k++)
            march->ode.y[e * march->recursion.square + k * (model->states + 2)] =
                -penalty * scale / model->pace / pow(model->state_scale[k], 2);
    }
}

/* Where fast motions have died out but still hold explicit steps short, longer implicit ones go on
 * as far as they can. Each moves the values little, so none leaps over their growth. */
static void stride_towards(Backward *march, double goal) {
    const double most_move = 0.05;
    Ode *ode = &march->ode;
    const double start = ode->time;
    for (double stride = 4 * STIFF_GAIN * ode->step;
         stride > STIFF_GAIN * ode->step && ode->time < goal;) {
        const double length = fmin(stride, goal - ode->time);
        memcpy(march->point, ode->y, ode->size * sizeof(double));
        const double moved = implicit_step(march, 1 / length);
        ode->steps += STIFF_GAIN;
        if (moved <= most_move) {
            memcpy(ode->y, march->point, ode->size * sizeof(double));
            ode->time = length < stride ? goal : ode->time + length;
        }
        stride *= moved <= most_move / 2 ? 1.5 : moved <= most_move ? 1 : 0.25;
    }
    if (ode->time > start)
        rate_at(march, ode->time, ode->y, ode->rate[0]);
}

/* Doubles the length of the game until that changes little. The answer is left in `point`. */
static Ending march_to_rest(Backward *march, double penalty) {
    Ode *ode = &march->ode;
    const double pace = march->problem->model->pace, step = march->recursion.step;
    ode->tolerance = TO_REST;
    ode->longest = INFINITY;
    ode->period =
        step * pace < 0.01 ? 0 : step; /* short periods lead to the same rest in strides */
    set_penalty(march, penalty);
    if (!ode_begin(ode, 0, 0.01 / pace))
        return NO_STAGE;
    while (ode->steps < march->most_steps && ode->time * pace < 1e12) {
        const double goal = fmax(2 * ode->time, 1 / pace);
        memcpy(march->earlier, ode->y, ode->size * sizeof(double));
        if (ode->period == 0 && ode->steps > STIFF_STEPS)
            stride_towards(march, goal);
        while (ode->time < goal) {
            if (ode->steps >= march->most_steps)
                return UNSETTLED;
            if (interrupted(march))
                return ENDED;
            if (!ode_advance(ode, goal))
                return UNSETTLED;
        }
        if (distance(march, ode->y, march->earlier) < NEARLY_SETTLED && polish(march))
            return explodes(&march->recursion) ? EXPLOSIVE : SETTLED;
    }
    return UNSETTLED;
}

/* The limit of ever longer games, unless that lets the state explode: as in stationary.c. */
static Ending find_equilibrium(Backward *march) {
    static const double penalties[] = {1e-3, 1, 1e3};
    const Ending plain = march_to_rest(march, 0);
    if (plain == SETTLED || plain == ENDED || !march->recursion.looks_ahead)
        return plain;
    march->most_steps /= plain == UNSETTLED ? 8 : 1;
    for (int i = 0; i < COUNT_OF(penalties); i++) {
        const Ending ending = march_to_rest(march, penalties[i]);
        if (ending == SETTLED || ending == ENDED)
            return ending;
    }
    return plain == UNSETTLED ? plain : march_to_rest(march, 0);
}

/* rho level = flow + delta sum of hazard (other level - level). False if they are infinite. */
static bool set_levels_of(Backward *march, int player) {
    const Recursion *recursion = &march->recursion;
    const Model *model = recursion->model;
    const int regimes = model->regimes;
    double matrix[MAX_REGIMES * MAX_REGIMES] = {0};
    for (int r = 0; r < regimes; r++) {
        matrix[r * (regimes + 1)] = model->discounts[player];
        for (int to = 0; to < regimes; to++) {
            const double hazard =
                patience_delta(model, player, recursion->step) * recursion->form[r].hazard[to];
            matrix[r * (regimes + 1)] += hazard;
            matrix[r * regimes + to] -= hazard;
        }
    }
    double *level = march->flow + player * regimes;
    if (kernels()->dot((size_t)regimes, level, level) != 0 &&
        !(model->discounts[player] > 0 && linear_solve(regimes, matrix, 1, level)))
        return false;
    for (int r = 0; r < regimes; r++)
        march->point[(size_t)(player * regimes + r + 1) * recursion->square - 1] = level[r];
    return true;
}

static bool set_levels(Backward *march) {
    for (int i = 0; i < march->recursion.model->players; i++)
        if (!set_levels_of(march, i))
            return false;
    return true;
}

static void solve_endless(Backward *march, Rules *rules, Pool *pool) {
    const Recursion *recursion = &march->recursion;
    double **vectors[] = {&march->earlier, &march->point,  &march->residual, &march->sizes,
                          &march->side,    &march->change, &march->nudged};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = pool_doubles(pool, recursion->size);
    gmres_init(&march->gmres, recursion->size, 1, RESTART, 1, pool);
    const Ending ending =
        attempt_starved(march->attempt, pool->failed) ? ENDED : find_equilibrium(march);
    if (ending == ENDED)
        return;
    if (ending == NO_STAGE)
        stage_game_refuse(recursion->deciders, recursion->stage.unbounded, march->attempt);
    else if (ending == UNSETTLED)
        attempt_end(
            march->attempt,
            recursion->deciders->players > 1 && march->ode.steps >= march->most_steps &&
                    grid_applies(march)
                ? OUTCOME_DIVERGED
                : without_equilibrium(march),
            "the values do not settle as the horizon lengthens: %sa payoff has no maximum or "
            "no finite sum; %scheck the payoffs' signs, or raise parameters.discount",
            recursion->form->loadings
                ? "chance spreads the state so fast that they are infinite, or "
                : "",
            recursion->form->loadings ? "weaken the noise or shocks, " : "");
    else if (!set_levels(march))
        attempt_end(march->attempt, OUTCOME_NO_MAXIMUM,
                    "with chance and a discount of 0 the payoffs must vanish where every state is "
                    "0, and stay there; set "
                    "parameters.discount above 0, or set parameters.end_time");
    else
        keep_values(march, march->point, rules->quadratic);
}

static Rules *solve_with(const Problem *problem, const Plan *plan, int quadrature,
                         Attempt *attempt) {
    Rules *rules = rules_varying(problem->deciders, plan->step);
    if (!rules) {
        attempt_starved(attempt, true);
        return NULL;
    }
    Pool pool = {0};
    Backward march = {problem,
                      plan,
                      attempt,
                      {problem->model, problem->deciders, plan->step, plan->concept->looks_ahead,
                       quadrature, .gain = rules->gain}};
    recursion_init(&march.recursion, &pool);
    march.ode = (Ode){march.recursion.size, rate_at, sizes_at, &march};
    ode_allocate(&march.ode, &pool);
    march.most_steps = lround(clamp(2e8 / (double)march.ode.size, 2000, 200000));
    if (!attempt_starved(attempt, pool.failed || march.recursion.starved)) {
        if (model_has_end(problem->model))
            march_to_start(&march, rules);
        else
            solve_endless(&march, rules, &pool);
    }
    attempt->error = march.error;
    recursion_finish(&march.recursion);
    pool_finish(&pool);
    return rules;
}

static double relative_gap(int count, const double *a, const double *b) {
    double gap = 0, size = 0;
    for (int e = 0; e < count; e++) {
        gap = worse(gap, fabs(a[e] - b[e]));
        size = fmax(size, fabs(a[e]));
    }
    return gap == 0 ? 0 : gap / size;
}

/* Means over shocks that do not enter linearly are sums, and a coarser sum shows their error. */
static double quadrature_error(const Problem *problem, const Plan *plan, const Rules *rules) {
    const Model *model = problem->model;
    const int order = model->states + 1, rows = model->regimes * order;
    Attempt other = {0};
    Rules *coarse = solve_with(problem, plan, COARSER_QUADRATURE, &other);
    const double error = !coarse || other.outcome
                             ? 1
                             : fmax(relative_gap(rows * model->controls, rules->gain, coarse->gain),
                                    relative_gap(rows * order * model->players, rules->quadratic,
                                                 coarse->quadratic));
    rules_destroy(coarse);
    return 3 * error;
}

void backward_solve(const Problem *problem, const Plan *plan, Attempt *attempt) {
    attempt->rules = solve_with(problem, plan, MAX_QUADRATURE, attempt);
    if (attempt->rules && !attempt->outcome && problem->model->bends_shocks)
        attempt->quadrature_error = quadrature_error(problem, plan, attempt->rules);
    attempt->quadrature_error =
        attempt->quadrature_error < ROUND_OFF ? 0 : attempt->quadrature_error;
    attempt->error = attempt->error < ROUND_OFF ? 0 : attempt->error;
}
