#include "method/open_loop/costates.h"

#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"
#include "method/exact/riccati.h"

void costates_init(Costates *costates, const Model *model, double step, Pool *pool) {
    const size_t square = ((size_t)model->states + 1) * ((size_t)model->states + 1);
    *costates = (Costates){
        .model = model,
        .step = step,
        .costate = pool_doubles(pool, (size_t)model->players * square),
        .next = pool_doubles(pool, square),
        .middle = pool_doubles(pool, square),
        .wanted = pool_doubles(pool, square),
    };
    for (int i = 0; i < COUNT_OF(costates->work); i++)
        costates->work[i] = pool_doubles(pool, square);
}

double costates_theta(double step, double tau) {
    return (1 - step / tau) / 2;
}

static double *costate_of(const Costates *costates, int player) {
    const int n = costates->model->states;
    return costates->costate + player * n * (n + 1);
}

/* out = a I + b M, where M = rho I - delta drift' is the rate at which a costate wears off. */
static void wear_matrix(const Costates *costates, const LinearQuadratic *game, double a, double b,
                        double *out) {
    const int n = costates->model->states;
    const double rho = costates->model->discount, delta = 1 - rho * costates->step;
    for (int r = 0; r < n; r++)
        for (int s = 0; s < n; s++)
            out[r * n + s] = (r == s) * (a + b * rho) - b * delta * game->drift[s * n + r];
}

bool costates_at_rest(Costates *costates, const LinearQuadratic *game) {
    const Model *model = costates->model;
    const int n = model->states;
    double *inverse = costates->work[1];
    wear_matrix(costates, game, 0, 1, costates->work[0]);
    if (!linear_invert(n, costates->work[0], inverse))
        return false;
    memset(costates->costate, 0, (size_t)(model->players * n * (n + 1)) * sizeof(double));
    for (int s = 0; s < n; s++) {
        double *p = costate_of(costates, model->owner[s]);
        for (int r = 0; r < n; r++) {
            p[r * (n + 1) + s] -= inverse[r * n + s] * 2 * game->cost2[s];
            p[r * (n + 1) + n] -= inverse[r * n + s] * game->cost1[s];
        }
    }
    return true;
}

/* u = from_next z_next + from_middle z_middle, given the costate at the middle,
 * resolvent (P z_next + theta tau (the payoff's gradient)). */
static void control_rule(const Costates *costates, const LinearQuadratic *game, double theta_tau,
                         const double *resolvent, double *from_next, double *from_middle) {
    const Model *model = costates->model;
    const int n = model->states, m = n + 1;
    const double delta = 1 - model->discount * costates->step;
    for (int r = 0; r < n; r++) {
        double row[MAX_DIMS];
        kernels()->combine((size_t)n, delta * game->gain[r] / game->weight[r], resolvent + r * n, 0,
                           resolvent + r * n, row);
        linear_multiply(1, m, n, row, costate_of(costates, model->owner[r]), from_next + r * m);
        from_middle[r * m + n] = game->target[r];
        for (int s = 0; s < n; s++) {
            const double weight = model->owner[s] == model->owner[r] ? theta_tau * row[s] : 0;
            from_middle[r * m + s] = -weight * 2 * game->cost2[s];
            from_middle[r * m + n] -= weight * game->cost1[s];
        }
    }
}

static bool move_state(Costates *costates, const LinearQuadratic *game, double tau,
                       const bool *silent, const double *from_next, const double *from_middle) {
    const int n = costates->model->states, m = n + 1;
    const double theta = costates_theta(costates->step, tau);
    double *system = costates->work[4], *change = costates->work[5];
    closed_loop_matrix(n, game, NULL, change);
    for (int r = 0; r < n; r++) {
        const double gain = silent && silent[r] ? 0 : game->gain[r];
        for (int s = 0; s < m; s++) {
            const double at_middle = change[r * m + s] + gain * from_middle[r * m + s];
            const double at_next = gain * from_next[r * m + s];
            change[r * m + s] = tau * (at_middle + at_next);
            if (s < n)
                system[r * n + s] = (r == s) - tau * (theta * at_middle + at_next);
        }
    }
    if (!linear_solve(n, system, m, change))
        return false;
    for (int e = 0; e < m * m; e++) {
        costates->next[e] = (e % (m + 1) == 0) + change[e];
        costates->middle[e] = (e % (m + 1) == 0) + theta * change[e];
    }
    linear_multiply(n, m, m, from_next, costates->next, system);
    linear_multiply(n, m, m, from_middle, costates->middle, change);
    kernels()->combine((size_t)n * (size_t)m, 1, system, 1, change, costates->wanted);
    return true;
}

/* Adds weight times the player's payoff gradient at the middle. */
static void add_gradient(const Costates *costates, const LinearQuadratic *game, int player,
                         double weight, double *p) {
    const int n = costates->model->states, m = n + 1;
    for (int r = 0; r < n; r++) {
        if (costates->model->owner[r] != player)
            continue;
        kernels()->combine((size_t)m, 1, p + r * m, -weight * 2 * game->cost2[r],
                           costates->middle + r * m, p + r * m);
        p[r * m + n] -= weight * game->cost1[r];
    }
}

bool costates_step_back(Costates *costates, const LinearQuadratic *game, double tau,
                        const bool *silent) {
    const int n = costates->model->states, m = n + 1;
    const double theta = costates_theta(costates->step, tau);
    double *matrix = costates->work[0], *resolvent = costates->work[1], *carry = costates->work[6];
    wear_matrix(costates, game, 1, theta * tau, matrix);
    if (!linear_invert(n, matrix, resolvent))
        return false;
    control_rule(costates, game, theta * tau, resolvent, costates->work[2], costates->work[3]);
    if (!move_state(costates, game, tau, silent, costates->work[2], costates->work[3]))
        return false;
    wear_matrix(costates, game, 1, (theta - 1) * tau, matrix);
    linear_multiply(n, n, n, matrix, resolvent, carry);
    for (int i = 0; i < costates->model->players; i++) {
        double *p = costate_of(costates, i);
        linear_multiply(n, m, m, p, costates->next, matrix);
        add_gradient(costates, game, i, theta * tau, matrix);
        linear_multiply(n, m, n, carry, matrix, p);
        add_gradient(costates, game, i, (1 - theta) * tau, p);
    }
    return true;
}
