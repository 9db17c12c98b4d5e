#include "method/exact/riccati.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"
#include "method/exact/patience.h"
#include "method/exact/stage_game.h"
#include "numeric/lyapunov.h"

enum { DEFAULT_ITERATIONS = 600 };

typedef struct {
    const RiccatiProblem *problem;
    int n, order;
    Lyapunov lyapunov;
    double *a, *b, *c, *proposal, *accepted, *reaction; /* each order x order */
    Pool pool;
} Riccati;

static bool riccati_init(Riccati *riccati, const RiccatiProblem *problem) {
    const int n = problem->model->states;
    *riccati = (Riccati){.problem = problem, .n = n, .order = n + 1};
    double **matrices[] = {&riccati->a,        &riccati->b,        &riccati->c,
                           &riccati->proposal, &riccati->accepted, &riccati->reaction};
    for (int i = 0; i < COUNT_OF(matrices); i++)
        *matrices[i] = pool_doubles(&riccati->pool, (size_t)(n + 1) * (size_t)(n + 1));
    lyapunov_init(&riccati->lyapunov, n + 1, problem->model->players, &riccati->pool);
    return !riccati->pool.failed;
}

void closed_loop_matrix(int n, const LinearQuadratic *game, const double *gain, double *matrix) {
    for (int r = 0; r < n; r++)
        for (int s = 0; s <= n; s++)
            matrix[r * (n + 1) + s] = (s < n ? game->drift[r * n + s] : game->offset[r]) +
                                      (gain ? game->gain[r] * gain[r * (n + 1) + s] : 0);
    memset(matrix + n * (n + 1), 0, (size_t)(n + 1) * sizeof(double));
}

/* With a step, P = h Q + delta F' P F for F = I + h A. The Cayley transform makes that a Lyapunov
 * equation with matrix D W and right side W' Q W, where D = (sqrt(delta) F - I) / h and
 * W = (I + h D / 2)^-1. At h = 0 it is the continuous equation. This solves those of the
 * players from `first` on who share a discount. */
static bool evaluate_run(Riccati *riccati, int first, const double *gain, double *quadratic) {
    const RiccatiProblem *problem = riccati->problem;
    const LinearQuadratic *game = problem->game;
    const int n = riccati->n, m = riccati->order;
    const double root = sqrt(patience_delta(problem->model, first, problem->step));
    riccati->lyapunov.count = patience_run(problem->model, first);
    double *d = riccati->a, *w = riccati->b, *product = riccati->c;
    closed_loop_matrix(n, game, gain, d);
    for (int e = 0; e < m * m; e++) {
        const bool diagonal = e % (m + 1) == 0;
        d[e] = root * d[e] - diagonal * problem->model->discounts[first] / (1 + root);
        w[e] = product[e] = diagonal + problem->step / 2 * d[e];
    }
    if (problem->step > 0 && !linear_invert(m, product, w))
        return false;
    linear_multiply(m, m, m, d, w, product);
    if (!lyapunov_begin(&riccati->lyapunov, product))
        return false;
    linear_multiply(n, m, m, gain, w, product);
    for (int r = 0; r < n; r++) {
        const int owner = problem->model->owner[r] - first;
        if (owner < 0 || owner >= riccati->lyapunov.count)
            continue;
        const double *u = product + r * m, *x = w + r * m, *one = w + n * m;
        double emission_factor[MAX_ORDER], stock_factor[MAX_ORDER];
        kernels()->combine((size_t)m, game->target[r], one, -0.5, u, emission_factor);
        kernels()->combine((size_t)m, game->cost1[r], one, game->cost2[r], x, stock_factor);
        lyapunov_add(&riccati->lyapunov, owner, game->weight[r], u, emission_factor);
        lyapunov_add(&riccati->lyapunov, owner, -1, x, stock_factor);
        if (game->cost0[r] != 0)
            lyapunov_add(&riccati->lyapunov, owner, -game->cost0[r], one, one);
    }
    return lyapunov_solve(&riccati->lyapunov, quadratic + first * m * m);
}

static bool evaluate_rule(Riccati *riccati, const double *gain, double *quadratic) {
    const Model *model = riccati->problem->model;
    for (int first = 0; first < model->players; first += patience_run(model, first))
        if (!evaluate_run(riccati, first, gain, quadratic))
            return false;
    return true;
}

static bool emits(const RiccatiProblem *problem, int region) {
    return !problem->silent || !problem->silent[region];
}

/* What a region's emission adds to a player's values, as a row in z_next, over `weight`. */
static void find_marginal(const Riccati *riccati, int player, int region, double weight,
                          const double *quadratic, double *row) {
    const RiccatiProblem *problem = riccati->problem;
    const int m = riccati->order;
    const double factor = emits(problem, region) * 2 *
                          patience_delta(problem->model, player, problem->step) *
                          problem->game->gain[region] / weight;
    for (int s = 0; s < m; s++)
        row[s] = factor * quadratic[(player * m + region) * m + s];
}

/* The slopes in u of u - C z_next. */
static void find_coupling(const Riccati *riccati, const double *marginal, double *coupling) {
    const RiccatiProblem *problem = riccati->problem;
    const int n = riccati->n;
    for (int r = 0; r < n; r++)
        for (int s = 0; s < n; s++)
            coupling[r * n + s] =
                (r == s) - problem->step * marginal[r * (n + 1) + s] * problem->game->gain[s];
}

/* The leader's C counts the followers' answers too. The values are concave, and so its objective
 * is. */
static bool move_first(Riccati *riccati, const double *quadratic, double *marginal,
                       double *coupling) {
    const RiccatiProblem *problem = riccati->problem;
    const Model *model = problem->model;
    const int n = riccati->n, m = riccati->order;
    double *leader = riccati->b;
    if (!stage_game_reaction(model, coupling, riccati->b, riccati->reaction))
        return false;
    for (int r = 0; r < n; r++)
        find_marginal(riccati, model->leader, r, 1, quadratic, leader + r * m);
    stage_game_lead(model, riccati->reaction, m, leader, marginal);
    for (int r = 0; r < n; r++)
        for (int s = 0; model->owner[r] == model->leader && s < m; s++)
            marginal[r * m + s] *= emits(problem, r) / problem->game->weight[r];
    find_coupling(riccati, marginal, coupling);
    return true;
}

/* Solves u = target + C z_next for all players at once, where C z is the marginal value. Without a
 * step nobody's choice depends on another's, so to move first changes nothing. */
static bool improve_rule(Riccati *riccati, const double *quadratic) {
    const RiccatiProblem *problem = riccati->problem;
    const Model *model = problem->model;
    const LinearQuadratic *game = problem->game;
    const int n = riccati->n, m = riccati->order;
    const double step = problem->step;
    double *marginal = riccati->a, *drifted = riccati->b, *coupling = riccati->c;
    for (int r = 0; r < n; r++)
        find_marginal(riccati, model->owner[r], r, game->weight[r], quadratic, marginal + r * m);
    find_coupling(riccati, marginal, coupling);
    if (model->leader >= 0 && step > 0 && !move_first(riccati, quadratic, marginal, coupling))
        return false;
    for (int r = 0; r < n; r++)
        marginal[r * m + n] += emits(problem, r) * game->target[r];
    closed_loop_matrix(n, game, NULL, drifted);
    for (int e = 0; e < m * m; e++)
        drifted[e] = (e % (m + 1) == 0) + step * drifted[e];
    linear_multiply(n, m, m, marginal, drifted, riccati->proposal);
    return step == 0 || linear_solve(n, coupling, m, riccati->proposal);
}

double gain_change(const Model *model, int control, const double *before, const double *after) {
    const int n = model->states, row = control * (n + 1);
    double change = 0, size = model->control_scale[control];
    for (int s = 0; s <= n; s++) {
        const double state = s < n ? model->state_scale[s] : 1;
        change += fabs(after[row + s] - before[row + s]) * state;
        size += fabs(after[row + s]) * state;
    }
    return change / size;
}

static double measure_change(const Riccati *riccati, const double *gain, double *residual) {
    const Model *model = riccati->problem->model;
    double worst = 0;
    memset(residual, 0, (size_t)model->players * sizeof(double));
    for (int r = 0; r < riccati->n; r++) {
        const double change = gain_change(model, r, gain, riccati->proposal);
        residual[model->owner[r]] = worse(residual[model->owner[r]], change);
        worst = worse(worst, change);
    }
    return worst;
}

static void iterate(Riccati *riccati, const Monitor *monitor, double *gain, double *quadratic,
                    Attempt *attempt) {
    const RiccatiProblem *problem = riccati->problem;
    const size_t entries = (size_t)riccati->n * (size_t)riccati->order;
    const long cap = problem->max_iterations ? problem->max_iterations : DEFAULT_ITERATIONS;
    double relaxation = 1, previous = INFINITY;
    for (long count = 1; count <= cap && !attempt_cancelled(attempt, monitor); count++) {
        attempt->iterations++;
        if (!evaluate_rule(riccati, gain, quadratic) || !improve_rule(riccati, quadratic)) {
            /* The rule lets the stock explode: go back half way. */
            kernels()->combine(entries, 0.5, gain, 0.5, riccati->accepted, gain);
            continue;
        }
        const double change = measure_change(riccati, gain, attempt->residual);
        monitor_report(
            monitor, (Progress){"exact", count, problem->model->players, attempt->residual, 0, 0});
        if (change < 2e-13 || (change < 1e-10 && change >= previous))
            return;
        /* Slow or no progress means that the players overshoot each other. */
        if (count >= 8 && change > 0.9 * previous && change < 0.1)
            relaxation = fmax(0.5, 0.85 * relaxation);
        if (count % 60 == 0)
            relaxation = 30.0 / (double)count;
        previous = change;
        memcpy(riccati->accepted, gain, entries * sizeof(double));
        kernels()->combine(entries, 1 - relaxation, gain, relaxation, riccati->proposal, gain);
    }
    if (attempt->outcome == OUTCOME_CANCELLED)
        return;
    if (problem->max_iterations)
        attempt_capped(attempt, problem->model->players);
    else
        attempt_end(attempt, OUTCOME_DIVERGED,
                    "the Riccati iteration diverged; use method newton, or a smaller solver.step");
}

void riccati_solve(const RiccatiProblem *problem, const Monitor *monitor, double *gain,
                   double *quadratic, Attempt *attempt) {
    Riccati riccati;
    if (!attempt_starved(attempt, !riccati_init(&riccati, problem)))
        iterate(&riccati, monitor, gain, quadratic, attempt);
    pool_finish(&riccati.pool);
}

void riccati_values(const RiccatiProblem *problem, const double *gain, double *quadratic,
                    Attempt *attempt) {
    Riccati riccati;
    if (!attempt_starved(attempt, !riccati_init(&riccati, problem)) &&
        !evaluate_rule(&riccati, gain, quadratic))
        attempt_end(attempt, OUTCOME_UNSTABLE_STEP,
                    "the stocks are unstable under these rules; use a smaller solver.step");
    pool_finish(&riccati.pool);
}
