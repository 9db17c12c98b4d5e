#include "solve/static_game.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"

enum { MAX_ITERATIONS = 80, UNDAMPED_ITERATIONS = 12 };

static void refresh(Stage *stage) {
    batch_evaluate(&stage->at);
    if (stage->step > 0)
        stage_look_ahead(stage);
}

static void conditions(Stage *stage, Lanes *out) {
    const Model *model = stage->at.model;
    refresh(stage);
    batch_margins(&stage->at);
    for (int c = 0; c < model->controls; c++)
        stage_marginal(stage, model->owner[c], c, out[c]);
}

static double control_size(const Stage *stage, int c, int lane) {
    return fabs(stage->at.u[c][lane]) + 1e-2 * stage->at.model->control_scale[c];
}

/* The conditions are exact; their Jacobian only steers, so differences will do. */
static void differentiate_conditions(Stage *stage) {
    Batch *at = &stage->at;
    const int n = at->model->controls;
    for (int c = 0; c < n; c++) {
        Lanes kept, nudge = {0};
        memcpy(kept, at->u[c], sizeof kept);
        for (int j = 0; j < at->count; j++) {
            const double size = 1e-7 * control_size(stage, c, j);
            at->u[c][j] += kept[j] + size <= at->upper[c][j] ? size : -size;
            nudge[j] = at->u[c][j] - kept[j];
        }
        conditions(stage, stage->spare);
        for (int row = 0; row < n; row++)
            for (int j = 0; j < at->count; j++)
                stage->jacobian[row * n + c][j] =
                    (stage->spare[row][j] - stage->condition[row][j]) / nudge[j];
        memcpy(at->u[c], kept, sizeof kept);
    }
}

static bool is_pressed(const Stage *stage, int c, int lane) {
    const Batch *at = &stage->at;
    const double push = stage->condition[c][lane];
    return (at->u[c][lane] <= at->lower[c][lane] && push <= 0) ||
           (at->u[c][lane] >= at->upper[c][lane] && push >= 0);
}

static double own_curvature(const Stage *stage, int c, int lane) {
    return stage->jacobian[c * (stage->at.model->controls + 1)][lane];
}

static bool is_free(const Stage *stage, int c, int lane) {
    return !is_pressed(stage, c, lane) && own_curvature(stage, c, lane) < 0;
}

/* Overwrites b (controls x columns) with -H^-1 b, H being the Jacobian among the free controls or
 * its transpose. The rows of the other controls become zero. */
static void solve_free(const Stage *stage, int lane, bool transposed, int columns, double *b) {
    const int n = stage->at.model->controls;
    double matrix[MAX_DIMS * MAX_DIMS];
    bool movable[MAX_DIMS], coupled = false;
    for (int c = 0; c < n; c++)
        movable[c] = is_free(stage, c, lane);
    for (int r = 0; r < n; r++) {
        const double inverse = movable[r] ? 1 / own_curvature(stage, r, lane) : 0;
        for (int c = 0; c < n; c++) {
            const double entry = stage->jacobian[transposed ? c * n + r : r * n + c][lane];
            matrix[r * n + c] = r == c ? 1 : movable[r] && movable[c] ? entry * inverse : 0;
            coupled |= r != c && matrix[r * n + c] != 0;
        }
        for (int i = 0; i < columns; i++)
            b[r * columns + i] = movable[r] ? -inverse * b[r * columns + i] : 0;
    }
    if (coupled) /* if it is singular, each control's own step stands */
        linear_solve(n, matrix, columns, b);
}

/* Returns whether the lane has converged. */
static bool improve_lane(Stage *stage, int lane, double damping) {
    Batch *at = &stage->at;
    const int n = at->model->controls;
    double step[MAX_DIMS] = {0};
    for (int c = 0; c < n; c++)
        step[c] = stage->condition[c][lane];
    solve_free(stage, lane, false, 1, step);
    bool converged = true;
    for (int c = 0; c < n; c++) {
        const double size = control_size(stage, c, lane), push = stage->condition[c][lane];
        const double reach = 10 * (size + at->model->control_scale[c]), old = at->u[c][lane];
        if (!(own_curvature(stage, c, lane) < 0) && push != 0) /* not concave: go uphill */
            step[c] = copysign(reach, push);
        step[c] = clamp(step[c], -reach, reach);
        const double full = clamp(old + step[c], at->lower[c][lane], at->upper[c][lane]);
        const bool still = fabs(full - old) <= 1e-8 * size;
        at->u[c][lane] = still || damping == 1 ? full : old + damping * (full - old);
        converged &= still;
    }
    return converged;
}

static bool lane_defined(const Stage *stage, int lane) {
    for (int c = 0; c < stage->at.model->controls; c++)
        if (!isfinite(stage->condition[c][lane]) && !is_pressed(stage, c, lane))
            return false;
    return batch_finite(&stage->at, lane);
}

/* A payoff that rises for ever, ever more slowly, can stall the iteration far out. */
static bool has_run_away(const Batch *at, int lane) {
    const Model *model = at->model;
    for (int k = 0; !model->ops->respond && k < model->states; k++)
        if (fabs(at->rate[k][lane]) > 2e3 * model->pace * model->state_scale[k])
            return true;
    return false;
}

/* The first guess may come from another state, where other bounds applied. */
static void make_guess_feasible(Batch *at) {
    batch_bounds(at);
    for (int c = 0; c < at->model->controls; c++)
        for (int j = 0; j < at->count; j++)
            at->u[c][j] = clamp(at->u[c][j], at->lower[c][j], at->upper[c][j]);
}

void static_game_solve(Stage *stage) {
    Batch *at = &stage->at;
    const int n = at->model->controls;
    Lanes *last_defined = stage->spare + n;
    bool converged[LANES] = {false}, defined[LANES] = {false}, guessed = false;
    make_guess_feasible(at);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        conditions(stage, stage->condition);
        bool all_defined = true;
        for (int j = 0; j < at->count; j++)
            all_defined &= defined[j] = lane_defined(stage, j);
        if (iteration == 0 && !all_defined && !guessed) {
            batch_guess(at);
            guessed = true;
            iteration--;
            continue;
        }
        if (iteration % 2 == 0 || !all_defined) /* in between, the last Jacobian serves */
            differentiate_conditions(stage);
        stage->unsolved = -1;
        for (int j = at->count - 1; j >= 0; j--) {
            for (int c = 0; c < n && !converged[j]; c++) {
                if (defined[j] || iteration == 0)
                    last_defined[c][j] = at->u[c][j];
                else
                    at->u[c][j] = 0.5 * (at->u[c][j] + last_defined[c][j]);
            }
            /* Alternate half steps break the cycles that Newton's method can fall into. */
            const double damping = iteration >= UNDAMPED_ITERATIONS && iteration % 2 ? 0.5 : 1;
            converged[j] = converged[j] || (defined[j] && improve_lane(stage, j, damping));
            stage->unsolved = converged[j] ? stage->unsolved : j;
        }
        if (stage->unsolved < 0)
            break;
    }
    for (int j = 0; j < at->count; j++)
        stage->unsolved = has_run_away(at, j) ? j : stage->unsolved;
}

void static_game_sensitivity(const Stage *stage, Lanes *weight) {
    const int n = stage->at.model->controls, players = stage->at.model->players;
    double b[MAX_DIMS * MAX_DIMS];
    memset(b, 0, (size_t)(n * players) * sizeof(double));
    for (int j = 0; j < stage->at.count; j++) {
        for (int e = 0; e < n * players; e++)
            b[e] = weight[e % players * n + e / players][j];
        solve_free(stage, j, true, players, b);
        for (int e = 0; e < n * players; e++)
            weight[e % players * n + e / players][j] = b[e];
    }
}

/* Elimination within each player's own free controls: a positive pivot means a saddle. */
static int find_saddle(const Stage *stage, int lane) {
    const Model *model = stage->at.model;
    const int n = model->controls;
    double h[MAX_DIMS * MAX_DIMS] = {0};
    for (int e = 0; e < n * n; e++) {
        const int r = e / n, c = e % n;
        const bool counts = model->owner[r] == model->owner[c] && is_free(stage, r, lane) &&
                            is_free(stage, c, lane);
        h[e] = counts ? stage->jacobian[e][lane] : -(r == c);
    }
    for (int k = 0; k < n; k++) {
        const double noise = 1e-5 * fabs(own_curvature(stage, k, lane));
        if (h[k * n + k] > noise)
            return k;
        for (int r = k + 1; r < n && h[k * n + k] < -noise; r++)
            for (int c = k + 1; c < n; c++)
                h[r * n + c] -= h[r * n + k] * h[k * n + c] / h[k * n + k];
    }
    return -1;
}

enum { PROBES = 16 };

/* Evenly across a bounded range; at growing distances on both sides otherwise. */
static double probe(const Stage *stage, int c, int lane, double chosen, int index) {
    const double lower = stage->at.lower[c][lane], upper = stage->at.upper[c][lane];
    if (isfinite(upper - lower))
        return lower + (upper - lower) * index / (PROBES - 1);
    const double distance = stage->at.model->control_scale[c] * pow(8, (index >> 1) - 1);
    return clamp(chosen + (index % 2 ? distance : -distance), lower, upper);
}

/* The value is known only on its box. */
static bool stays_in_box(const Stage *stage, int lane) {
    const Box *box = &stage->space->box;
    for (int k = 0; stage->step > 0 && k < box->dims; k++)
        if (!(stage->next[k][lane] >= box->lower[k] && stage->next[k][lane] <= box->upper[k]))
            return false;
    return true;
}

static int probe_control(Stage *stage, int c) {
    Batch *at = &stage->at;
    const int player = at->model->owner[c];
    const Lanes zero = {0};
    Lanes chosen, best, other;
    memcpy(chosen, at->u[c], sizeof chosen);
    refresh(stage);
    stage_residual(stage, player, zero, best);
    for (int j = 0; j < at->count; j++)
        best[j] = stays_in_box(stage, j) ? best[j] : INFINITY;
    int better = -1;
    for (int index = 0; index < PROBES && better < 0; index++) {
        for (int j = 0; j < at->count; j++)
            at->u[c][j] = probe(stage, c, j, chosen[j], index);
        refresh(stage);
        stage_residual(stage, player, zero, other);
        for (int j = 0; j < at->count; j++)
            if (other[j] - best[j] >
                    1e-6 * at->model->payoff_scale[player] + 1e-10 * fabs(best[j]) &&
                stays_in_box(stage, j))
                better = j;
    }
    memcpy(at->u[c], chosen, sizeof chosen);
    return better;
}

int static_game_audit(Stage *stage, int *control) {
    for (int j = 0; j < stage->at.count; j++) {
        *control = find_saddle(stage, j);
        if (*control >= 0)
            return j;
    }
    for (*control = 0; *control < stage->at.model->controls; ++*control) {
        const int lane = probe_control(stage, *control);
        if (lane >= 0)
            return lane;
    }
    return -1;
}
