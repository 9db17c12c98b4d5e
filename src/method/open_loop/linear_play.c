/* `exact` open-loop play in an endless linear-quadratic game. On the stable subspace of
 * Pontryagin's conditions everything is affine in z = (states, promises, 1), and the values are
 * quadratic. Without a leader there are no promises, so the paths follow an affine rule. */
#include <math.h>
#include <string.h>

#include "approx/linear.h"
#include "method/method.h"
#include "method/open_loop/saddle.h"
#include "method/open_loop/steering.h"
#include "numeric/lyapunov.h"

enum { KNOTS_PER_DOUBLING = 128, SQUARE = MAX_ORDER * MAX_ORDER };
/* Of the cubics between a leader's knots. */
static const double SCHEDULE_ERROR = 1e-8;

typedef struct {
    Conditions conditions;
    Saddle saddle;
    int order;                            /* of z */
    double *motion, *reading, *quadratic; /* z's change, (x, 1, u), and each player's value */
    Pool pool;
} Play;

static void read_off(Play *play, double *jacobian) {
    Conditions *c = &play->conditions;
    const Saddle *saddle = &play->saddle;
    const int n = c->model->states, a = c->costates, order = play->order;
    conditions_linearise(c, 0, saddle->point, jacobian + c->size * c->size, jacobian);
    for (int r = 0; r < a; r++)
        for (int s = 0; s < a; s++) {
            double *entry = &play->motion[r * order + s];
            for (int e = 0; e < c->size; e++)
                *entry += jacobian[r * c->size + e] * saddle->response[e * a + s];
            play->motion[r * order + a] -= *entry * saddle->point[s];
        }
    for (int k = 0; k < n; k++)
        play->reading[k * order + k] = 1;
    play->reading[n * order + a] = 1;
    for (int u = 0; u < c->model->controls; u++) {
        double *row = play->reading + (n + 1 + u) * order;
        row[a] = saddle->point[c->wishes + u];
        for (int s = 0; s < a; s++) {
            row[s] = saddle->response[(c->wishes + u) * a + s];
            row[a] -= row[s] * saddle->point[s];
        }
    }
}

/* With G = sqrt(1 - h rho) (I + h motion) - I, over h, and T = (I + h G / 2)^-1, a value solves
 * (G T)' P + P G T + T' payoff T = 0, whatever the step h. */
static bool value_player(Play *play, const QuadraticForm *form, int player, Lyapunov *solver,
                         double *work) {
    const int order = play->order, width = form->width;
    const double step = play->conditions.step, rho = play->conditions.model->discounts[player],
                 root = sqrt(1 - step * rho);
    double g[SQUARE] = {0}, t[SQUARE], other[SQUARE] = {0}, *read = work,
           *turned = work + width * order, *paid = turned + width * order;
    for (int e = 0; e < order * order; e++) {
        const bool diagonal = e % (order + 1) == 0;
        g[e] = root * play->motion[e] - diagonal * rho / (1 + root);
        other[e] = diagonal + step * g[e] / 2;
    }
    if (!linear_invert(order, other, t))
        return false;
    linear_multiply(order, order, order, g, t, other);
    if (!lyapunov_begin(solver, other))
        return false;
    linear_multiply(width, order, order, play->reading, t, read);
    linear_multiply(width, order, width, form->payoff + player * width * width, read, paid);
    linear_transpose(width, order, read, turned);
    linear_multiply(order, order, width, turned, paid, other);
    lyapunov_load(solver, other);
    return lyapunov_solve(solver, play->quadratic + player * order * order);
}

static bool value_players(Play *play) {
    const Model *model = play->conditions.model;
    ChanceForm form = {0};
    Lyapunov solver;
    lyapunov_init(&solver, play->order, 1, &play->pool);
    play->pool.failed |= !chance_form_read(model, (FormRequest){0}, &form);
    double *work = pool_doubles(&play->pool, 3 * (size_t)form.mean.width * (size_t)play->order);
    bool valued = !play->pool.failed;
    for (int i = 0; valued && i < model->players; i++)
        valued = value_player(play, &form.mean, i, &solver, work);
    pool_finish(&form.pool);
    return valued;
}

static Rules *write_rule(const Play *play) {
    const Model *model = play->conditions.model;
    const size_t order = (size_t)play->order;
    Rules *rules = rules_affine(model, play->conditions.step, true);
    if (!rules)
        return NULL;
    memcpy(rules->gain, play->reading + order * order,
           (size_t)model->controls * order * sizeof(double));
    memcpy(rules->quadratic, play->quadratic,
           (size_t)model->players * order * order * sizeof(double));
    rules->indeterminate = play->saddle.indeterminate;
    return rules;
}

static void set_knot(const Play *play, Rules *schedule, int knot, const double *z) {
    const Model *model = schedule->model;
    const int n = model->states, order = play->order;
    double product[MAX_ORDER];
    memcpy(schedule->state + knot * n, z, (size_t)n * sizeof(double));
    linear_multiply(model->controls, 1, order, play->reading + (n + 1) * order, z,
                    schedule->control + knot * model->controls);
    for (int i = 0; i < model->players; i++) {
        linear_multiply(order, 1, order, play->quadratic + i * order * order, z, product);
        linear_multiply(1, 1, order, z, product, schedule->worth + knot * model->players + i);
    }
}

/* What carries z over one period, or over a time so short that the exponential's series ends soon.
 */
static void first_stride(const Play *play, double length, double *stride) {
    const int order = play->order;
    double product[SQUARE];
    for (int e = 0; e < order * order; e++)
        stride[e] = e % (order + 1) == 0;
    for (int term = play->conditions.step > 0 ? 1 : 10; term > 0; term--) {
        linear_multiply(order, order, order, play->motion, stride, product);
        for (int e = 0; e < order * order; e++)
            stride[e] = (e % (order + 1) == 0) + length / term * product[e];
    }
}

/* Strides double now and then, as the fast motions die away. Those that turn as they die take
 * longer.
 */
static Rules *write_schedule(const Play *play, const double *initial) {
    const Conditions *c = &play->conditions;
    const Model *model = c->model;
    const int order = play->order,
              run = KNOTS_PER_DOUBLING * (int)fmin(1 + play->saddle.turning, 200);
    double length = c->step > 0 ? c->step : 0.01 / play->saddle.fastest;
    const int knots = run * (int)ceil(log2(1 + 30 / play->saddle.slowest / length / run)) + 1;
    Rules *schedule = rules_planned(model, c->step, knots);
    if (!schedule)
        return NULL;
    double stride[SQUARE], next[SQUARE], z[MAX_ORDER] = {0};
    memcpy(z, initial, (size_t)model->states * sizeof(double));
    z[order - 1] = 1;
    first_stride(play, length, stride);
    for (int knot = 0; knot + 1 < knots; knot++) {
        set_knot(play, schedule, knot, z);
        schedule->time[knot + 1] = schedule->time[knot] + length;
        linear_multiply(order, 1, order, stride, z, next);
        memcpy(z, next, (size_t)order * sizeof(double));
        if ((knot + 1) % run)
            continue;
        linear_multiply(order, order, order, stride, stride, next);
        memcpy(stride, next, (size_t)order * (size_t)order * sizeof(double));
        length *= 2;
    }
    memcpy(z, play->saddle.point, (size_t)c->costates * sizeof(double));
    set_knot(play, schedule, knots - 1, z);
    memcpy(schedule->rest, z, (size_t)model->states * sizeof(double));
    schedule->indeterminate = play->saddle.indeterminate;
    return schedule;
}

static void check_bounds(Batch *at, const Rules *schedule, const char *remedy, Attempt *attempt) {
    const Model *model = at->model;
    for (int knot = 0; knot < schedule->knots && !attempt->outcome; knot++) {
        lanes_load(model->states, schedule->state + knot * model->states, 1, 1, at->x);
        batch_bounds(at);
        for (int u = 0; u < model->controls; u++) {
            const double control = schedule->control[knot * model->controls + u],
                         slack = 1e-9 * model->control_scale[u];
            if (!(control >= at->lower[u][0] - slack && control <= at->upper[u][0] + slack))
                attempt_end(attempt, OUTCOME_BOUND_BINDS,
                            "the exact solution does not hold: it would have %s go beyond its "
                            "bound from t = %s; %s",
                            model->control_name[u], number_fit(schedule->time[knot], 5).text,
                            remedy);
        }
    }
}

static void solve(Play *play, const double *initial, double *jacobian, const char *remedy,
                  Attempt *attempt) {
    Conditions *c = &play->conditions;
    bool found = saddles_find(c, initial, &play->saddle, &play->pool) &&
                 conditions_find_minimiser(c, 0, play->saddle.point, jacobian) < 0;
    if (found) {
        read_off(play, jacobian);
        found = value_players(play);
    }
    if (attempt_starved(attempt, play->pool.failed))
        return;
    if (!found) {
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "the exact open-loop paths run into no steady state at which each payoff is at "
                    "a maximum; %s",
                    remedy);
        return;
    }
    attempt->iterations++;
    Rules *rules = attempt->rules =
        c->leader < 0 ? write_rule(play) : write_schedule(play, initial);
    if (attempt_starved(attempt, !rules) || !rules || c->leader < 0)
        return;
    attempt->error = SCHEDULE_ERROR;
    check_bounds(&c->at, rules, remedy, attempt);
    attempt_starved(attempt, !steering_attach(c, rules));
}

static void run(const Problem *problem, Plan *plan, Attempt *attempt) {
    const Model *model = problem->deciders;
    Play play = {0};
    conditions_init(&play.conditions, model, plan->step, NULL, &play.pool);
    play.conditions.unbounded = true;
    play.order = play.conditions.costates + 1;
    const size_t order = (size_t)play.order, size = (size_t)play.conditions.size;
    play.motion = pool_doubles(&play.pool, order * order);
    play.reading =
        pool_doubles(&play.pool, ((size_t)model->states + 1 + (size_t)model->controls) * order);
    play.quadratic = pool_doubles(&play.pool, (size_t)model->players * order * order);
    double *jacobian = pool_doubles(&play.pool, size * (size + 1));
    if (!attempt_starved(attempt, play.pool.failed))
        solve(&play, problem->initial, jacobian,
              plan->asked.method ? "use method auto" : "use concept feedback", attempt);
    pool_finish(&play.pool);
}

static bool serves(const Concept *concept) {
    return concept->commits;
}

static const char *objection(const Model *model, const Plan *plan) {
    (void)plan;
    if (!model_is_plain(model) || !model->linear_quadratic || model->discount == 0)
        return "needs a discounted linear-quadratic game without an end; use method auto";
    return conditions_size(model, model->leader >= 0) > MOST_CONDITIONS ||
                   (model->leader >= 0 && model->states * model->players > MAX_DIMS)
               ? "cannot take so many players and states; use method auto"
               : NULL;
}

const Method LINEAR_PLAY_METHOD = {.name = "exact",
                                   .serves = serves,
                                   .objection = objection,
                                   .may_not_hold = true,
                                   .general_open_loop = true,
                                   .sources = TIME_GRID_SOURCES,
                                   .run = run};
