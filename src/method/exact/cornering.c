#include "method/exact/cornering.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "approx/linear.h"
#include "method/exact/recursion.h"
#include "rules/varying.h"

enum { MOMENTS = 40, MOST_SWEEPS = 200, MOVES = 100 };

/* The moves grow from so much of the control's typical size, by this factor. */
static const double LEAST_MOVE = 1e-4, MOVE_GROWTH = 1.17;
/* A gain counts above this share of its terms. */
static const double CLEAR_GAIN = 1e-7;

typedef struct {
    const Model *model; /* of the deciders */
    const Rules *rules;
    Recursion recursion;
    Batch at;
    double *values;
    double w[2 * MAX_DIMS + 1];              /* (x, 1, u) at the equilibrium */
    double below[MAX_DIMS], above[MAX_DIMS]; /* how far each control may move from there */
} Cornering;

static bool followers_have_bounds(const Model *model) {
    for (int c = 0; c < model->controls; c++)
        if (model->owner[c] != model->leader && (model->has_min[c] || model->has_max[c]))
            return true;
    return false;
}

/* Takes the followers' part of `move` to their best replies within their bounds. */
static bool settle_followers(const Cornering *search, double *move) {
    const Model *model = search->model;
    const int m = model->controls;
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        bool settled = true;
        for (int c = 0; c < m; c++) {
            if (model->owner[c] == model->leader)
                continue;
            const double *slopes = search->recursion.stage.slopes + c * m;
            const double reply =
                clamp(move[c] - kernels()->dot((size_t)m, slopes, move) / slopes[c],
                      search->below[c], search->above[c]);
            settled &= fabs(reply - move[c]) <= 1e-10 * fabs(reply);
            move[c] = reply;
        }
        if (settled)
            return true;
    }
    return false;
}

static bool leader_gains(const Cornering *search, const double *move) {
    const int m = search->model->controls, order = search->model->states + 1, width = order + m;
    double gain = 0, terms = 0;
    for (int c = 0; c < m; c++) {
        const double *row = search->recursion.stage.leader + c * width;
        const double first = 2 * move[c] * kernels()->dot((size_t)width, row, search->w);
        const double second = move[c] * kernels()->dot((size_t)m, row + order, move);
        gain += first + second;
        terms += fabs(first) + fabs(second);
    }
    return gain > CLEAR_GAIN * terms;
}

/* The follower's control whose bound makes this move of the leader's pay, or -1. */
static int try_move(const Cornering *search, int control, double length) {
    const int m = search->model->controls;
    double move[MAX_DIMS];
    int cornered = -1;
    length = clamp(length, search->below[control], search->above[control]);
    for (int c = 0; c < m; c++) {
        const double unbounded = length * search->recursion.stage.reaction[c * m + control];
        move[c] = clamp(unbounded, search->below[c], search->above[c]);
        if (move[c] != unbounded && search->model->owner[c] != search->model->leader)
            cornered = c;
    }
    return cornered >= 0 && settle_followers(search, move) && leader_gains(search, move) ? cornered
                                                                                         : -1;
}

/* False if the rule itself breaks a bound here, which is for the path to find. */
static bool measure_room(Cornering *search, double time, int regime) {
    const Model *model = search->model;
    const double *u = search->w + model->states + 1;
    Batch *at = &search->at;
    for (int k = 0; k < model->states; k++)
        at->x[k][0] = search->w[k];
    batch_time(at)[0] = time;
    batch_regime(at)[0] = regime;
    at->count = 1;
    batch_bounds(at);
    for (int c = 0; c < model->controls; c++) {
        search->below[c] = at->lower[c][0] - u[c];
        search->above[c] = at->upper[c][0] - u[c];
        if (!(search->below[c] <= 0 && search->above[c] >= 0))
            return false;
    }
    return true;
}

static int find_cornered(const Cornering *search) {
    const Model *model = search->model;
    for (int c = 0; c < model->controls; c++) {
        double length =
            LEAST_MOVE * (model->control_scale[c] + fabs(search->w[model->states + 1 + c]));
        for (int i = 0; model->owner[c] == model->leader && i < MOVES; i++) {
            const int cornered = max_int(try_move(search, c, length), try_move(search, c, -length));
            if (cornered >= 0)
                return cornered;
            length *= MOVE_GROWTH;
        }
    }
    return -1;
}

/* Sets the stage game of that moment, and the controls in `w`. */
static bool visit(Cornering *search, double time, int regime) {
    const Model *model = search->model;
    Recursion *recursion = &search->recursion;
    const size_t own = recursion->square * (size_t)model->regimes;
    double *merged = search->values + own * (size_t)model->parties;
    varying_values(search->rules, time + search->rules->step, search->values);
    if (recursion->merged >= 0)
        memset(merged, 0, own * sizeof(double));
    for (int i = 0; i < model->parties; i++)
        if (model->decider[i] == recursion->merged)
            kernels()->combine(own, 1, merged, model->stake[i], search->values + own * i, merged);
    if (!recursion_choose(recursion, time, regime, search->values))
        return false;
    linear_multiply(model->controls, 1, recursion->order,
                    recursion->gain + regime * model->controls * recursion->order, search->w,
                    search->w + recursion->order);
    return true;
}

/* One period is taken as it is, and anything longer implicitly. */
static bool advance(Cornering *search, double length) {
    const Recursion *recursion = &search->recursion;
    const int n = search->model->states, order = n + 1;
    double matrix[MAX_DIMS * MAX_DIMS], rate[MAX_DIMS];
    linear_multiply(n, 1, order, recursion->closed, search->w, rate);
    for (int r = 0; r < n; r++)
        for (int s = 0; s < n; s++)
            matrix[r * n + s] =
                (r == s) - (length - recursion->step) * recursion->closed[r * order + s];
    if (!linear_solve(n, matrix, 1, rate))
        return false;
    kernels()->combine((size_t)n, 1, search->w, length, rate, search->w);
    return true;
}

/* The moments crowd near the start and near any end, where the path and the rules change most. */
static double next_moment(const Model *model, double step, double time, int moment) {
    const double share = (moment + 1.0) / MOMENTS;
    const double next = model_has_end(model)
                            ? (model->end_time - step) * share * share * (3 - 2 * share)
                            : 1.3 * time + 0.05 / model->pace;
    return step > 0 ? fmax(step * round(next / step), time + step) : next;
}

static void search_regime(Cornering *search, int regime, Attempt *attempt) {
    const Model *model = search->model;
    const double step = search->rules->step;
    const double last = model_has_end(model) ? model->end_time - step / 2 : 5 / model->discount;
    double time = 0;
    memcpy(search->w, model->initial, sizeof model->initial);
    search->w[model->states] = 1;
    for (int moment = 0; moment <= MOMENTS && time <= last && visit(search, time, regime);
         moment++) {
        const int cornered = measure_room(search, time, regime) ? find_cornered(search) : -1;
        if (cornered >= 0) {
            attempt_end(attempt, OUTCOME_BOUND_BINDS,
                        "the leader gains by driving %s to a bound, which affine rules cannot "
                        "follow; %s",
                        model->control_name[cornered], advice_for_grid(model));
            return;
        }
        const double next = next_moment(model, step, time, moment);
        if (!advance(search, next - time))
            return;
        time = next;
    }
}

/* In the pollution game a follower's bound only withholds abatement from the leader. */
void cornering_check(const Problem *problem, Attempt *attempt) {
    const Model *model = problem->deciders;
    if (attempt->outcome || model->leader < 0 || model->ops->expand ||
        !followers_have_bounds(model))
        return;
    Pool pool = {0};
    Cornering search = {
        model, attempt->rules, {problem->model, model, attempt->rules->step, true, MAX_QUADRATURE}};
    search.recursion.gain = pool_doubles(&pool, (size_t)model->regimes * (size_t)model->controls *
                                                    ((size_t)model->states + 1));
    recursion_init(&search.recursion, &pool);
    search.values = pool_doubles(&pool, search.recursion.size);
    batch_init(&search.at, model, &pool);
    for (int r = 0; r < model->regimes && !pool.failed && !attempt->outcome &&
                    !attempt_cancelled(attempt, problem->monitor);
         r++)
        search_regime(&search, r, attempt);
    attempt_starved(attempt, pool.failed || search.recursion.starved);
    recursion_finish(&search.recursion);
    pool_finish(&pool);
}
