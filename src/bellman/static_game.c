#include "bellman/static_game.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"
#include "bellman/leader.h"

enum { MAX_ITERATIONS = 240, MAX_REPLY_ITERATIONS = 80, FREE_ITERATIONS = 8 };

/* Inlined where n, the number of controls, is a constant, these lose their loops. */
#define SIZED static inline __attribute__((always_inline))

void static_game_refresh(Stage *stage) {
    if (!stage->averages)
        batch_evaluate(&stage->at);
    if (stage->step > 0)
        stage_look_ahead(stage);
}

void static_game_conditions(Stage *stage, Lanes *out) {
    const Model *model = stage->at.model;
    if (!stage->averages)
        batch_margins(&stage->at);
    for (int c = 0; c < model->controls; c++) {
        if (model->owner[c] == stage->fixed) {
            memset(out[c], 0, sizeof(Lanes));
            continue;
        }
        stage_marginal(stage, model->owner[c], c, out[c]);
        for (int j = 0; c == stage->tilted && j < stage->at.count; j++)
            out[c][j] += stage->tilt[j];
    }
}

/* Far down a logarithmic axis, controls are as small as the stock. */
SIZED double control_size(const Stage *stage, int c, int lane) {
    const Model *model = stage->at.model;
    double share = 1;
    for (int k = 0; k < model->states; k++)
        if (stage->space->box.logarithmic[k])
            share = fmin(share, box_distance(&stage->space->box, k, stage->at.x[k][lane]) /
                                    model->state_scale[k]);
    return fabs(stage->at.u[c][lane]) + 1e-2 * share * model->control_scale[c];
}

double static_game_control_size(const Stage *stage, int c, int lane) {
    return control_size(stage, c, lane);
}

/* The conditions are exact; their Jacobian only steers, so differences will do. */
static void differentiate_conditions(Stage *stage) {
    Batch *at = &stage->at;
    const int n = at->model->controls;
    for (int c = 0; c < n; c++) {
        if (at->model->owner[c] == stage->fixed)
            continue;
        Lanes kept, nudge = {0};
        memcpy(kept, at->u[c], sizeof kept);
        for (int j = 0; j < at->count; j++) {
            const double size = 1e-7 * control_size(stage, c, j);
            at->u[c][j] += kept[j] + size <= at->upper[c][j] ? size : -size;
            nudge[j] = at->u[c][j] - kept[j];
        }
        if (stage->step > 0) /* else the conditions need no rates */
            static_game_refresh(stage);
        static_game_conditions(stage, stage->spare);
        for (int row = 0; row < n; row++)
            for (int j = 0; j < at->count; j++)
                stage->jacobian[row * n + c][j] =
                    (stage->spare[row][j] - stage->condition[row][j]) / nudge[j];
        memcpy(at->u[c], kept, sizeof kept);
    }
}

SIZED bool is_pressed(const Stage *stage, int c, int lane) {
    const Batch *at = &stage->at;
    const double push = stage->condition[c][lane];
    return (at->u[c][lane] <= at->lower[c][lane] && push <= 0) ||
           (at->u[c][lane] >= at->upper[c][lane] && push >= 0);
}

static double own_curvature(const Stage *stage, int c, int lane) {
    return stage->jacobian[c * (stage->at.model->controls + 1)][lane];
}

bool static_game_is_free(const Stage *stage, int c, int lane) {
    return !is_pressed(stage, c, lane) && own_curvature(stage, c, lane) < 0;
}

/* For a unit diagonal, and coupling too weak to need pivots. */
SIZED void solve_pair(double upper, double lower, int columns, double *b) {
    const double inverse = 1 / (1 - upper * lower);
    for (int i = 0; i < columns; i++) {
        b[columns + i] = (b[columns + i] - lower * b[i]) * inverse;
        b[i] -= upper * b[columns + i];
    }
}

SIZED void solve_free(const Stage *stage, int n, int lane, bool transposed, int columns,
                      double *b) {
    double matrix[MAX_DIMS * MAX_DIMS];
    bool movable[MAX_DIMS], coupled = false;
    for (int c = 0; c < n; c++)
        movable[c] = !is_pressed(stage, c, lane) && stage->jacobian[c * (n + 1)][lane] < 0;
    for (int r = 0; r < n; r++) {
        const double inverse = movable[r] ? 1 / stage->jacobian[r * (n + 1)][lane] : 0;
        for (int c = 0; c < n; c++) {
            const double entry = stage->jacobian[transposed ? c * n + r : r * n + c][lane];
            matrix[r * n + c] = r == c ? 1 : movable[r] && movable[c] ? entry * inverse : 0;
            coupled |= r != c && matrix[r * n + c] != 0;
        }
        for (int i = 0; i < columns; i++)
            b[r * columns + i] = movable[r] ? -inverse * b[r * columns + i] : 0;
    }
    if (coupled && n == 2 && fabs(matrix[1]) < 0.7 && fabs(matrix[2]) < 0.7)
        solve_pair(matrix[1], matrix[2], columns, b);
    else if (coupled) /* if it is singular, each control's own step stands */
        linear_solve(n, matrix, columns, b);
}

void static_game_solve_free(const Stage *stage, int lane, bool transposed, int columns, double *b) {
    if (stage->at.model->controls == 2)
        solve_free(stage, 2, lane, transposed, columns, b);
    else
        solve_free(stage, stage->at.model->controls, lane, transposed, columns, b);
}

/* Newton's step for one control, kept from the two ways in which it goes wrong. It approaches a
 * bound before it lands there, since a payoff such as log(u) is wild at the bound itself. And once
 * it starts to swing, as it does across a kink, each swing is halved. */
SIZED double restrain(Stage *stage, int n, int c, int lane, int iteration, double size,
                      double step) {
    const Batch *at = &stage->at;
    const double u = at->u[c][lane], last = stage->spare[2 * n + c][lane];
    double *reach = &stage->spare[3 * n + c][lane];
    if (iteration < FREE_ITERATIONS)
        *reach = 10 * (size + at->model->control_scale[c]);
    else
        *reach = step * last < 0 ? fabs(last) / 2
                                 : fmin(1.2 * *reach, 10 * (size + at->model->control_scale[c]));
    const double target = u + clamp(step, -*reach, *reach),
                 bounded = clamp(target, at->lower[c][lane], at->upper[c][lane]);
    const bool lands =
        bounded == target || (iteration > 0 && step * last > 0) || fabs(bounded - u) <= 1e-8 * size;
    return lands ? bounded : u + 0.9 * (bounded - u);
}

/* Returns whether the lane has converged. With an old Jacobian, it takes only a final step. */
SIZED bool improve_lane(Stage *stage, int n, int lane, int iteration, bool old_jacobian) {
    Batch *at = &stage->at;
    double next[MAX_DIMS];
    for (int c = 0; c < n; c++)
        next[c] = stage->condition[c][lane];
    solve_free(stage, n, lane, false, 1, next);
    bool converged = true;
    for (int c = 0; c < n; c++) {
        const double push = stage->condition[c][lane], size = control_size(stage, c, lane);
        if (!(stage->jacobian[c * (n + 1)][lane] < 0) && push != 0) /* not concave: go uphill */
            next[c] = copysign(INFINITY, push);
        next[c] = old_jacobian
                      ? clamp(at->u[c][lane] + next[c], at->lower[c][lane], at->upper[c][lane])
                      : restrain(stage, n, c, lane, iteration, size, next[c]);
        /* A Newton step leaves far less than itself to go; a halved swing does not. */
        const double small = iteration < FREE_ITERATIONS ? 1e-8 : 1e-11;
        converged &= fabs(next[c] - at->u[c][lane]) <= small * size;
        /* A Jacobian from a bound where the payoff is undefined makes any step look small. */
        converged &= !old_jacobian || !isinf(stage->jacobian[c * (n + 1)][lane]);
    }
    for (int c = 0; c < n && (converged || !old_jacobian); c++) {
        stage->spare[2 * n + c][lane] = next[c] - at->u[c][lane];
        at->u[c][lane] = next[c];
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
static bool has_run_away(const Stage *stage, int lane) {
    const Batch *at = &stage->at;
    const Model *model = at->model;
    const Box *box = &stage->space->box;
    /* Near an end, what is left of a stock is spent ever faster. */
    const double left = model->end_time - batch_time(at)[lane];
    const double pace = model->pace + 1 / (left > 0 ? left : 0);
    for (int k = 0; !model->ops->respond && k < model->states; k++)
        if (fabs(at->rate[k][lane]) >
            2e3 * pace * fmax(box_width(box, k), box_length(box, k, at->x[k][lane], 0)))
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

typedef struct {
    bool converged[LANES], defined[LANES];
} LaneStates;

/* Returns whether every lane has converged. A lane where the model is undefined goes half way back.
 */
SIZED bool improve_sized(Stage *stage, int n, int iteration, bool old_jacobian, LaneStates *lanes) {
    Batch *at = &stage->at;
    Lanes *last_defined = stage->spare + n;
    stage->unsolved = -1;
    for (int j = at->count - 1; j >= 0; j--) {
        for (int c = 0; c < n && !lanes->converged[j] && !old_jacobian; c++) {
            if (lanes->defined[j] || iteration == 0)
                last_defined[c][j] = at->u[c][j];
            else
                at->u[c][j] = 0.5 * (at->u[c][j] + last_defined[c][j]);
        }
        lanes->converged[j] =
            lanes->converged[j] ||
            (lanes->defined[j] && improve_lane(stage, n, j, iteration, old_jacobian));
        stage->unsolved = lanes->converged[j] ? stage->unsolved : j;
    }
    return stage->unsolved < 0;
}

static bool improve_lanes(Stage *stage, int iteration, bool old_jacobian, LaneStates *lanes) {
    const int n = stage->at.model->controls;
    return n == 1   ? improve_sized(stage, 1, iteration, old_jacobian, lanes)
           : n == 2 ? improve_sized(stage, 2, iteration, old_jacobian, lanes)
                    : improve_sized(stage, n, iteration, old_jacobian, lanes);
}

static void add_rows(int rows, const Lanes *row, double *restrict sum) {
    for (int r = 0; r < rows; r++)
        for (int j = 0; j < LANES; j++)
            sum[j] += row[r][j];
}

static bool check_lanes(Stage *stage, LaneStates *lanes) {
    const Batch *at = &stage->at;
    bool all_defined = true;
    static_game_refresh(stage);
    static_game_conditions(stage, stage->condition);
    Lanes sum = {0}; /* where it is finite, as nearly everywhere, so is each term */
    add_rows(at->model->channels, at->rate, sum);
    add_rows(at->model->players, at->payoff, sum);
    add_rows(at->model->controls, stage->condition, sum);
    for (int j = 0; j < at->count; j++)
        all_defined &= lanes->defined[j] = isfinite(sum[j]) || lane_defined(stage, j);
    return all_defined;
}

/* All but a fixed player guess again, and then retreat towards their idle controls, as where little
 * of a stock is left or a shock may take it. Returns the lanes that stay undefined, and gives them
 * up. */
static LaneSet guess_again(Stage *stage, LaneStates *lanes) {
    enum { RETREATS = 6 };
    Batch *at = &stage->at;
    const Model *model = at->model;
    Lanes *kept = stage->spare;
    memcpy(kept, at->u, (size_t)model->controls * sizeof(Lanes));
    stage_guess(stage);
    for (int c = 0; c < model->controls; c++)
        for (int j = 0; j < at->count; j++)
            if (lanes->defined[j] || model->owner[c] == stage->fixed)
                at->u[c][j] = kept[c][j];
    for (int round = 0; !check_lanes(stage, lanes) && round < RETREATS; round++)
        for (int c = 0; c < model->controls; c++)
            for (int j = 0; model->owner[c] != stage->fixed && j < at->count; j++)
                if (!lanes->defined[j])
                    at->u[c][j] += 0.75 * (clamp(model->idle[c], at->lower[c][j], at->upper[c][j]) -
                                           at->u[c][j]);
    LaneSet hopeless = 0;
    for (int j = 0; j < at->count; j++) {
        lanes->converged[j] = !lanes->defined[j];
        hopeless |= (LaneSet)!lanes->defined[j] << j;
    }
    return hopeless;
}

LaneSet static_game_solve(Stage *stage) {
    LaneStates lanes = {0};
    make_guess_feasible(&stage->at);
    const bool replies = stage->fixed >= 0;
    LaneSet failed = check_lanes(stage, &lanes) ? 0 : guess_again(stage, &lanes);
    for (int iteration = 0; iteration < (replies ? MAX_REPLY_ITERATIONS : MAX_ITERATIONS);
         iteration++) {
        differentiate_conditions(stage);
        if (improve_lanes(stage, iteration, false, &lanes))
            break;
        check_lanes(stage, &lanes);
        if (iteration < FREE_ITERATIONS && improve_lanes(stage, iteration, true, &lanes))
            break;
    }
    for (int j = 0; j < stage->at.count; j++) {
        if (has_run_away(stage, j) || failed >> j & 1)
            stage->unsolved = j;
        failed |= (LaneSet)(stage->unsolved == j || !lanes.converged[j]) << j;
    }
    return failed;
}

SIZED void sensitivity_sized(const Stage *stage, int n, int players, Lanes *weight) {
    double b[MAX_DIMS * MAX_DIMS];
    memset(b, 0, (size_t)(n * players) * sizeof(double));
    for (int j = 0; j < stage->at.count; j++) {
        for (int c = 0; c < n; c++)
            for (int i = 0; i < players; i++)
                b[c * players + i] = weight[i * n + c][j];
        solve_free(stage, n, j, true, players, b);
        for (int c = 0; c < n; c++)
            for (int i = 0; i < players; i++)
                weight[i * n + c][j] = b[c * players + i];
    }
}

void static_game_sensitivity(const Stage *stage, Lanes *weight) {
    const int n = stage->at.model->controls, players = stage->at.model->players;
    if (n == 2 && players == 2)
        sensitivity_sized(stage, 2, 2, weight);
    else
        sensitivity_sized(stage, n, players, weight);
}

/* Elimination within each player's own free controls: a positive pivot means a saddle. */
static int find_saddle(const Stage *stage, int lane) {
    const Model *model = stage->at.model;
    const int n = model->controls;
    double h[MAX_DIMS * MAX_DIMS] = {0};
    for (int e = 0; e < n * n; e++) {
        const int r = e / n, c = e % n;
        const bool counts = model->owner[r] == model->owner[c] &&
                            static_game_is_free(stage, r, lane) &&
                            static_game_is_free(stage, c, lane);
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

enum { PROBES = 64 };

/* Evenly across a bounded range; at growing distances on both sides otherwise. */
static double probe(const Batch *at, int c, int lane, double distant, int index) {
    const double lower = at->lower[c][lane], upper = at->upper[c][lane];
    return isfinite(upper - lower) ? lower + (upper - lower) * index / (PROBES - 1)
                                   : clamp(distant, lower, upper);
}

bool static_game_stays_in_box(const Stage *stage, int lane) {
    const Box *box = &stage->space->box;
    for (int k = 0; stage->step > 0 && k < box->dims; k++)
        if (!(stage->next[k][lane] >= box->lower[k] && stage->next[k][lane] <= box->upper[k]))
            return false;
    return true;
}

/* Refreshes just what one player's objective needs. False if every lane would leave the box. */
static bool refresh_objective(Stage *stage, int player) {
    Batch *at = &stage->at;
    if (stage->step == 0 || stage->holds_slope || model_has_chance(at->model)) {
        static_game_refresh(stage);
        return true;
    }
    batch_evaluate(at);
    kernels()->combine((size_t)at->model->states * LANES, 1, at->x[0], stage->step, at->rate[0],
                       stage->next[0]);
    bool stays = false;
    for (int j = 0; j < at->count && !stays; j++)
        stays = static_game_stays_in_box(stage, j);
    Lanes slope[MAX_DIMS];
    if (stays)
        stage_evaluate(stage, player, 0, stage->next, stage->value[player], slope);
    return stays;
}

static int probe_control(Stage *stage, int c) {
    Batch *at = &stage->at;
    const int player = at->model->owner[c];
    const Lanes zero = {0};
    const size_t size = (size_t)at->model->controls * sizeof(Lanes);
    Lanes chosen[MAX_DIMS], best, other;
    memcpy(chosen, at->u, size);
    static_game_refresh(stage);
    stage_residual(stage, player, zero, best);
    for (int j = 0; j < at->count; j++)
        best[j] = static_game_stays_in_box(stage, j) ? best[j] : INFINITY;
    int better = -1;
    Lanes last[2] = {{0}}; /* on each side: once they are all at a bound, the probes repeat */
    for (int index = 0; index < PROBES && better < 0; index++) {
        const double distance =
            at->model->control_scale[c] * pow(1.7, (index >> 1) - 6) * (index % 2 ? 1 : -1);
        bool repeats = index >= 2;
        for (int j = 0; j < at->count; j++) {
            const double u = probe(at, c, j, chosen[c][j] + distance, index);
            repeats = repeats && u == last[index % 2][j];
            last[index % 2][j] = u;
        }
        if (repeats)
            continue;
        memcpy(at->u[c], last[index % 2], (size_t)at->count * sizeof(double));
        const LaneSet unanswered =
            stage->led && player == at->model->leader ? leader_reply(stage) : 0;
        const bool stays = refresh_objective(stage, player);
        if (stays)
            stage_residual(stage, player, zero, other);
        for (int j = 0; stays && j < at->count; j++)
            if (other[j] - best[j] >
                    1e-6 * at->model->payoff_scale[player] + 1e-10 * fabs(best[j]) &&
                static_game_stays_in_box(stage, j) && !(unanswered >> j & 1))
                better = j;
        memcpy(at->u, chosen, size);
    }
    return better;
}

int static_game_audit(Stage *stage, int *control) {
    if (stage->led) /* the Jacobian is that of the last reply, which may have been to a probe */
        leader_reply(stage);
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
