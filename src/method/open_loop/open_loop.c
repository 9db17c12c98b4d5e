#include "method/open_loop/open_loop.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"
#include "method/exact/riccati.h"
#include "method/method.h"
#include "method/objection.h"
#include "method/open_loop/costates.h"

static double fastest_rate(const Model *model, const LinearQuadratic *game) {
    double rate = 0;
    for (int r = 0; r < model->states; r++)
        rate = fmax(rate, -2 * game->drift[r * (model->states + 1)]);
    return rate + model->pace;
}

static void report_divergence(Attempt *attempt) {
    attempt_end(attempt, OUTCOME_DIVERGED,
                "the open-loop iteration diverged; try a smaller solver.step, or another concept");
}

/* Steps of every length in turn settle the slow and the fast modes alike. */
static bool cycle_steps(Costates *costates, const LinearQuadratic *game, double *gain) {
    const Model *model = costates->model;
    const int m = model->states + 1;
    const double shortest = fmax(costates->step, 1 / fastest_rate(model, game));
    for (int power = (int)fmax(0, log(20 / model->pace / shortest) / log(3)); power >= 0; power--)
        if (!costates_step_back(costates, game, shortest * pow(3, power), NULL))
            return false;
    if (!linear_invert(m, costates->middle, costates->next))
        return false;
    linear_multiply(m - 1, m, m, costates->wanted, costates->next, gain);
    return true;
}

void open_loop_gain(const Model *model, const LinearQuadratic *game, double step,
                    const Monitor *monitor, double *gain, Attempt *attempt) {
    const size_t entries = (size_t)model->states * ((size_t)model->states + 1);
    Pool pool = {0};
    Costates costates;
    costates_init(&costates, model, step, &pool);
    double *before = pool_doubles(&pool, entries), change = INFINITY;
    attempt_starved(attempt, pool.failed);
    while (!attempt->outcome && !(change < 1e-12) && !attempt_cancelled(attempt, monitor)) {
        memcpy(before, gain, entries * sizeof(double));
        if (++attempt->iterations > 1000 || !cycle_steps(&costates, game, gain))
            report_divergence(attempt);
        change = 0;
        for (int r = 0; r < model->states; r++)
            change = worse(change, attempt->residual[model->owner[r]] =
                                       gain_change(model, r, before, gain));
    }
    pool_finish(&pool);
}

/* Each pass expands the game about the last path, with the last set of silent controls, and solves
 * that linear problem exactly: costates backwards, then states forwards. */
typedef struct {
    const Model *model;
    Costates costates;
    LinearQuadratic game;
    Rules *schedule;
    double *tau, *state; /* by step; the state is where the equations are taken */
    double *next, *wanted;
    bool *silent;
} Boundary;

/* Steps grow in proportion to time, out to where discounting has ended all interest. */
static int lay_out_time(const Boundary *problem, double growth, double *tau, double *time) {
    const Model *model = problem->model;
    const double step = problem->costates.step;
    const double first = 0.3 * growth / fastest_rate(model, &problem->game);
    const double end = fmax(40 / model->discount, 200 / model->pace);
    int count = 0;
    for (double now = 0; now < end; count++) {
        const double length = fmax(step, first + growth * now);
        if (tau) {
            tau[count] = length;
            time[count] = now + costates_theta(step, length) * length;
        }
        now += length;
    }
    return count;
}

static bool sweep_back(Boundary *problem, const Monitor *monitor) {
    const Model *model = problem->model;
    const int n = model->states, last = problem->schedule->knots - 1;
    const size_t entries = (size_t)n * ((size_t)n + 1);
    for (int t = last; t >= 0; t--) {
        if (t == last || !model->linear_quadratic)
            model->ops->expand(model, problem->state + t * n, &problem->game);
        if (monitor_cancelled(monitor) ||
            (t == last && !costates_at_rest(&problem->costates, &problem->game)) ||
            !costates_step_back(&problem->costates, &problem->game, problem->tau[t],
                                problem->silent + t * n))
            return false;
        memcpy(problem->next + t * entries, problem->costates.next, entries * sizeof(double));
        memcpy(problem->wanted + t * entries, problem->costates.wanted, entries * sizeof(double));
    }
    return true;
}

/* Returns how far the path is from the one that the pass assumed. */
static double sweep_forward(Boundary *problem, const double *initial, double relaxation) {
    const Model *model = problem->model;
    const int n = model->states, m = n + 1;
    double z[MAX_ORDER], next[MAX_ORDER], change = 0;
    memcpy(z, initial, (size_t)n * sizeof(double));
    z[n] = 1;
    for (int t = 0; t < problem->schedule->knots; t++) {
        const double theta = costates_theta(problem->costates.step, problem->tau[t]);
        double *u = problem->schedule->control + t * n;
        linear_multiply(n, 1, m, problem->wanted + t * n * m, z, u);
        linear_multiply(n, 1, m, problem->next + t * n * m, z, next);
        for (int r = 0; r < n; r++) {
            bool *silent = &problem->silent[t * n + r];
            const double violation = (*silent ? u[r] : -u[r]) / model->control_scale[r];
            double *state = &problem->state[t * n + r];
            const double moved = z[r] + theta * (next[r] - z[r]) - *state;
            *state += (model->linear_quadratic ? 1 : relaxation) * moved;
            if (!model->linear_quadratic)
                change = worse(change, fabs(moved) / (model->state_scale[r] + fabs(*state)));
            change = worse(change, violation);
            u[r] = *silent ? 0 : fmax(u[r], 0);
            *silent ^= violation > 1e-11;
            z[r] = next[r];
        }
    }
    return change;
}

/* Drops the knots after the path has come to rest. */
static void trim(Boundary *problem) {
    const Model *model = problem->model;
    Rules *schedule = problem->schedule;
    const int n = model->states, last = schedule->knots - 1;
    memcpy(schedule->rest, problem->state + last * n, (size_t)n * sizeof(double));
    for (bool resting = true; resting && schedule->knots > 4; schedule->knots -= resting)
        for (int r = 0, t = schedule->knots - 2; r < n; r++)
            resting &= fabs(problem->state[t * n + r] - schedule->rest[r]) <=
                       1e-8 * (model->state_scale[r] + schedule->rest[r]);
    memmove(schedule->control + (schedule->knots - 1) * n, schedule->control + last * n,
            (size_t)n * sizeof(double));
}

static void iterate(Boundary *problem, const double *initial, const Monitor *monitor,
                    Attempt *attempt) {
    const Model *model = problem->model;
    for (int e = 0; e < problem->schedule->knots * model->states; e++)
        problem->state[e] = model->state_scale[e % model->states];
    for (int pass = 0; pass < 200 && sweep_back(problem, monitor); pass++) {
        const double change = sweep_forward(problem, initial, pass < 20 ? 1 : 0.5);
        for (int i = 0; i < model->players; i++)
            attempt->residual[i] = change;
        monitor_report(monitor, (Progress){"boundary-value", ++attempt->iterations, model->players,
                                           attempt->residual, 0, 0});
        if (change < 1e-9) {
            trim(problem);
            return;
        }
    }
    if (!attempt_cancelled(attempt, monitor))
        report_divergence(attempt);
}

static Rules *solve_on_grid(const Model *model, double step, const double *initial, double growth,
                            const Monitor *monitor, Attempt *attempt) {
    Pool pool = {0};
    Boundary problem = {.model = model};
    costates_init(&problem.costates, model, step, &pool);
    model->ops->expand(model, initial, &problem.game);
    const size_t knots = (size_t)lay_out_time(&problem, growth, NULL, NULL),
                 n = (size_t)model->states;
    problem.schedule = rules_schedule(model, step, (int)knots);
    problem.tau = pool_doubles(&pool, knots);
    problem.state = pool_doubles(&pool, knots * n);
    problem.next = pool_doubles(&pool, knots * n * (n + 1));
    problem.wanted = pool_doubles(&pool, knots * n * (n + 1));
    problem.silent = pool_take(&pool, knots * n, sizeof(bool));
    if (problem.schedule && !pool.failed) {
        lay_out_time(&problem, growth, problem.tau, problem.schedule->time);
        iterate(&problem, initial, monitor, attempt);
    }
    attempt_starved(attempt, !problem.schedule || pool.failed);
    pool_finish(&pool);
    return problem.schedule;
}

static double schedule_distance(const Rules *fine, const Rules *coarse) {
    const Model *model = fine->model;
    Policy policy = {.rules = coarse};
    Lanes u[MAX_DIMS];
    double distance = 0;
    for (int t = 0; t < fine->knots; t++) {
        policy_controls(&policy, 1, fine->time + t, NULL, u);
        for (int c = 0; c < model->controls; c++)
            distance = worse(distance, fabs(u[c][0] - fine->control[t * model->controls + c]) /
                                           model->control_scale[c]);
    }
    return distance;
}

/* The error is the relative difference from the same problem on a time grid half as fine. */
static void run(const Problem *problem, Plan *plan, Attempt *attempt) {
    const Model *model = problem->model;
    const double growth = model->states <= 12 ? 0.03 : 0.08;
    Rules *coarse =
        solve_on_grid(model, plan->step, problem->initial, 2 * growth, problem->monitor, attempt);
    if (!attempt->outcome)
        attempt->rules =
            solve_on_grid(model, plan->step, problem->initial, growth, problem->monitor, attempt);
    if (!attempt->outcome && coarse && attempt->rules)
        attempt->error = schedule_distance(attempt->rules, coarse);
    rules_destroy(coarse);
}

static bool serves(const Concept *concept) {
    return concept->commits;
}

static const char *objection(const Model *model, const Plan *plan) {
    (void)plan;
    return plain_objection(model);
}

/* Any pollution game, from one state, as a two-point boundary problem. */
const Method BOUNDARY_VALUE_METHOD = {.name = "boundary-value",
                                      .serves = serves,
                                      .objection = objection,
                                      .sources = TIME_GRID_SOURCES,
                                      .run = run};
