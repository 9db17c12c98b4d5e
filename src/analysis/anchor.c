/* The corrections are those of a linear-quadratic regulator for the motion at each knot. */
#include "analysis/anchor.h"

#include <math.h>

#include "approx/linear.h"

enum { FIRST_SWEEPS = 300, LATER_SWEEPS = 10 };

/* In z = gap / state scale and v = correction / reach, a step is z' = drift z + push v. */
typedef struct {
    const Rules *rules;
    int n, m;
    Batch at;
    double reach[MAX_DIMS];
    double *drift, *push, *cost, *gain; /* the cost to go is z' cost z, for v = -gain z */
    double *left, *right, *square;
} Regulator;

static void place(Regulator *self, int knot) {
    Batch *at = &self->at;
    at->count = 2;
    lanes_load(1, self->rules->time + knot, 0, 1, (Lanes *)batch_time(at));
    lanes_load(self->n, self->rules->state + knot * self->n, 1, 1, at->x);
    lanes_load(self->m, self->rules->control + knot * self->m, 1, 1, at->u);
}

/* Sets a column of `slopes` to the scaled rates' change for a move of `size` in `variable`. */
static void differentiate(Regulator *self, double *variable, double size, double *slopes,
                          int columns) {
    const double nudge = 1e-6;
    variable[1] += nudge * size;
    batch_evaluate(&self->at);
    variable[1] = variable[0];
    for (int k = 0; k < self->n; k++) {
        const double slope =
            (self->at.rate[k][1] - self->at.rate[k][0]) / (nudge * self->at.model->state_scale[k]);
        slopes[k * columns] = isfinite(slope) ? slope : 0;
    }
}

/* Leaves `drift` and `push` per unit of time. */
static void linearise(Regulator *self, int knot, int player) {
    Batch *at = &self->at;
    const Model *model = at->model;
    place(self, knot);
    batch_bounds(at);
    for (int k = 0; k < self->n; k++)
        differentiate(self, at->x[k], model->state_scale[k], self->drift + k, self->n);
    for (int c = 0; c < self->m; c++) {
        const double room = fmin(at->u[c][0] - at->lower[c][0], at->upper[c][0] - at->u[c][0]);
        const bool corrects = player == ANCHOR_EVERYONE || model->owner[c] == player;
        self->reach[c] = corrects ? clamp(room, 0, model->control_scale[c]) : 0;
        differentiate(self, at->u[c], self->reach[c], self->push + c, self->m);
    }
}

static bool returns_to_rest(Regulator *self) {
    double real[MAX_DIMS], imaginary[MAX_DIMS];
    linearise(self, self->rules->knots - 1, ANCHOR_EVERYONE);
    if (!linear_eigenvalues(self->n, self->drift, real, imaginary))
        return false;
    for (int k = 0; k < self->n; k++)
        if (real[k] + self->rules->step / 2 * pow(hypot(real[k], imaginary[k]), 2) >
            -1e-5 * self->at.model->pace)
            return false;
    return true;
}

static void discretise(Regulator *self) {
    const int n = self->n;
    double fastest = self->at.model->pace;
    for (int e = 0; e < n * n; e++)
        fastest = fmax(fastest, fabs(self->drift[e]));
    for (int e = 0; e < n * self->m; e++)
        fastest = fmax(fastest, fabs(self->push[e]));
    const double step = fmax(self->rules->step, 0.2 / fastest);
    for (int e = 0; e < n * n; e++)
        self->drift[e] = (e % (n + 1) == 0) + step * self->drift[e];
    for (int e = 0; e < n * self->m; e++)
        self->push[e] *= step;
}

/* One step of Riccati's recursion for the loss z'z + v'v. */
static void sweep(Regulator *self) {
    const int n = self->n, m = self->m;
    linear_transpose(n, m, self->push, self->left);
    linear_multiply(m, n, n, self->left, self->cost, self->right);
    linear_multiply(m, m, n, self->right, self->push, self->square);
    linear_multiply(m, n, n, self->right, self->drift, self->gain);
    for (int c = 0; c < m; c++)
        self->square[c * (m + 1)] += 1;
    linear_solve(m, self->square, n, self->gain);
    linear_multiply(n, n, m, self->push, self->gain, self->square);
    for (int e = 0; e < n * n; e++)
        self->square[e] = self->drift[e] - self->square[e];
    linear_multiply(n, n, n, self->cost, self->square, self->right);
    linear_transpose(n, n, self->drift, self->left);
    linear_multiply(n, n, n, self->left, self->right, self->square);
    for (int e = 0; e < n * n; e++) /* the cap is for a motion that these controls cannot reach */
        self->cost[e] =
            clamp((self->square[e] + self->square[e % n * n + e / n]) / 2 + (e % (n + 1) == 0),
                  -1e12, 1e12);
}

const Rules *anchor_rules(const Rules *rules, int player, Pool *pool) {
    const Model *model = rules->model;
    if (!rules->state || model_has_end(model) || model->holds_stocks)
        return rules;
    const int n = model->states, m = model->controls, most = max_int(n, m);
    Regulator self = {rules, n, m};
    batch_init(&self.at, model, pool);
    double **matrices[] = {&self.drift, &self.push,  &self.cost,  &self.gain,
                           &self.left,  &self.right, &self.square};
    for (int i = 0; i < COUNT_OF(matrices); i++)
        *matrices[i] = pool_doubles(pool, (size_t)most * (size_t)most);
    if (pool->failed || returns_to_rest(&self))
        return rules;
    Rules *anchored = pool_take(pool, 1, sizeof *anchored);
    double *steering = pool_doubles(pool, (size_t)rules->knots * (size_t)(m * n));
    if (pool->failed)
        return rules;
    for (int knot = rules->knots - 1, sweeps = FIRST_SWEEPS; knot >= 0;
         knot--, sweeps = LATER_SWEEPS) {
        linearise(&self, knot, player);
        discretise(&self);
        for (int i = 0; i < sweeps; i++)
            sweep(&self);
        for (int e = 0; e < m * n; e++)
            steering[knot * m * n + e] =
                -self.gain[e] * self.reach[e / n] / model->state_scale[e % n];
    }
    *anchored = *rules;
    anchored->steering = steering;
    return anchored;
}
