#include "method/open_loop/steering.h"

#include <math.h>

#include "approx/linear.h"

/* Sets the slopes at a knot, and their part in the states. */
static void linearise(Conditions *c, const Rules *schedule, int knot, double *drift) {
    const int n = c->model->states, m = c->model->controls;
    batch_time(&c->at)[0] = schedule->time[knot];
    for (int k = 0; k < n; k++)
        c->at.x[k][0] = schedule->state[knot * n + k];
    for (int u = 0; u < m; u++)
        c->at.u[u][0] = schedule->control[knot * m + u];
    batch_bounds(&c->at);
    conditions_measure_slopes(c);
    for (int e = 0; e < n * n; e++)
        drift[e] = c->slope[e / n * (n + m) + e % n];
}

static bool is_stable(Conditions *c, const Rules *schedule) {
    double drift[MAX_DIMS * MAX_DIMS], real[MAX_DIMS], imaginary[MAX_DIMS];
    for (int knot = schedule->knots - 1; knot >= 0; knot -= 8) {
        linearise(c, schedule, knot, drift);
        if (!linear_eigenvalues(c->model->states, drift, real, imaginary))
            return false;
        for (int k = 0; k < c->model->states; k++)
            if (2 * real[k] + c->step * (real[k] * real[k] + imaginary[k] * imaginary[k]) >= 0)
                return false;
    }
    return true;
}

/* The least use of the free controls that comes nearest to making a gap close at the game's pace.
 */
static void find_gain(Conditions *c, double *drift, double *gain) {
    const Model *model = c->model;
    const int n = model->states, m = model->controls;
    double push[MAX_DIMS * MAX_DIMS] = {0}, pull[MAX_DIMS * MAX_DIMS] = {0},
                           gram[MAX_DIMS * MAX_DIMS] = {0};
    for (int u = 0; u < m; u++) {
        const double control = c->at.u[u][0],
                     room = fmin(control - c->at.lower[u][0], c->at.upper[u][0] - control);
        const double reach = clamp(room, 0, model->control_scale[u]);
        for (int k = 0; k < n; k++) {
            push[k * m + u] = c->slope[k * (n + m) + n + u];
            pull[u * n + k] = -reach * reach * push[k * m + u];
        }
    }
    linear_multiply(n, n, m, push, pull, gram);
    for (int k = 0; k < n; k++) {
        gram[k * (n + 1)] -= 1e-8 * pow(model->pace * model->state_scale[k], 2);
        drift[k * (n + 1)] += model->pace / (1 + c->step * model->pace);
    }
    if (!linear_solve(n, gram, n, drift))
        return;
    linear_multiply(m, n, n, pull, drift, gain);
    for (int e = 0; e < m * n; e++)
        gain[e] = isfinite(gain[e]) ? -gain[e] : 0;
}

bool steering_attach(Conditions *c, Rules *schedule) {
    const size_t entries = (size_t)c->model->states * (size_t)c->model->controls;
    if (c->model->holds_stocks || c->given || is_stable(c, schedule))
        return true;
    schedule->steering = pool_doubles(&schedule->pool, (size_t)schedule->knots * entries);
    double drift[MAX_DIMS * MAX_DIMS] = {0};
    for (int knot = 0; schedule->steering && knot < schedule->knots; knot++) {
        linearise(c, schedule, knot, drift);
        find_gain(c, drift, schedule->steering + (size_t)knot * entries);
    }
    return schedule->steering != NULL;
}
