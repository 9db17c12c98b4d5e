#include "method/exact/guide.h"

#include <math.h>
#include <string.h>

#include "approx/linear.h"
#include "method/exact/patience.h"
#include "method/exact/riccati.h"

static const double NEGLIGIBLE_EMISSION = 1e-7; /* over the benefit */

/* Where the affine rule comes to rest.  */
static bool find_rest(const Model *model, const LinearQuadratic *game, const double *gain,
                      double *rest) {
    const int n = model->states;
    double closed[MAX_ORDER * MAX_ORDER], matrix[MAX_DIMS * MAX_DIMS];
    closed_loop_matrix(n, game, gain, closed);
    for (int r = 0; r < n; r++) {
        for (int s = 0; s < n; s++)
            matrix[r * n + s] = (r == s) * 1e-12 * model->discount - closed[r * (n + 1) + s];
        rest[r] = closed[r * (n + 1) + n];
    }
    return linear_solve(n, matrix, 1, rest);
}

static double affine_control(const Rules *rules, int control, const double *x) {
    const int n = rules->model->states;
    double u = rules->gain[control * (n + 1) + n];
    for (int s = 0; s < n; s++)
        u += rules->gain[control * (n + 1) + s] * x[s];
    return u;
}

/* Moves to the new rest state and silences regions that would emit less than nothing there.
 * Returns whether another round is worthwhile. */
static bool settle(Guide *guide, const Model *model, const double *rest, bool *silent) {
    bool moved = false, silenced = false;
    for (int r = 0; r < model->states; r++) {
        const double stock = fmax(rest[r], 0.1 * guide->rest[r]);
        moved |= !model->linear_quadratic && !guide->kinked &&
                 fabs(stock - guide->rest[r]) > 0.003 * stock;
        guide->rest[r] = guide->kinked             ? fmax(rest[r], guide->rest[r])
                         : model->linear_quadratic ? fmax(rest[r], 0)
                                                   : stock;
    }
    for (int r = 0; !moved && r < model->states; r++) {
        const bool negative =
            affine_control(guide->rules, r, rest) < -NEGLIGIBLE_EMISSION * model->control_scale[r];
        silenced |= negative;
        silent[r] |= negative;
    }
    guide->kinked |= silenced;
    return moved || silenced;
}

/* What a region would emit at rest under these values, were it free of its bound. */
static double wish_at_rest(const Rules *rules, const LinearQuadratic *game, int r,
                           const double *rest) {
    const Model *model = rules->model;
    const int n = model->states;
    const double *row = rules->quadratic + (model->owner[r] * (n + 1) + r) * (n + 1);
    double half_slope = row[n];
    for (int s = 0; s < n; s++)
        half_slope += row[s] * rest[s];
    return game->target[r] + 2 * patience_delta(model, model->owner[r], rules->step) *
                                 game->gain[r] / game->weight[r] * half_slope;
}

/* A silenced region that now wishes to emit is not set free: as a rule it would then wish to stop
 * again, because no set of silent regions is consistent. */
static ActiveRest review_silence(const Rules *rules, const LinearQuadratic *game,
                                 const double *rest, const bool *silent) {
    const Model *model = rules->model;
    ActiveRest active = {
        .sought = true, .emitting_clearance = INFINITY, .silent_clearance = INFINITY};
    for (int r = 0; r < model->states; r++) {
        const double wish = wish_at_rest(rules, game, r, rest) / model->control_scale[r];
        active.silent += silent[r];
        active.state[r] = rest[r];
        if (silent[r])
            active.silent_clearance = fmin(active.silent_clearance, -wish);
        else
            active.emitting_clearance = fmin(active.emitting_clearance, wish);
    }
    active.found = active.silent_clearance > -NEGLIGIBLE_EMISSION;
    return active;
}

void guide_make(Guide *guide, const Model *model, double step, const Monitor *monitor,
                Attempt *attempt) {
    *guide = (Guide){.rules = rules_affine(model, step, true)};
    memcpy(guide->rest, model->state_scale, sizeof guide->rest);
    if (!guide->rules) {
        attempt_starved(attempt, true);
        return;
    }
    const Monitor silent_monitor = monitor_silent(monitor);
    LinearQuadratic game;
    bool silent[MAX_DIMS] = {false};
    const RiccatiProblem problem = {model, &game, step, silent, 0};
    double rest[MAX_DIMS];
    for (int round = 0; round < 12; round++) {
        Attempt inner = {0};
        model->ops->expand(model, guide->rest, &game);
        riccati_solve(&problem, &silent_monitor, guide->rules->gain, guide->rules->quadratic,
                      &inner);
        if (inner.outcome || !find_rest(model, &game, guide->rules->gain, rest)) {
            guide_finish(guide);
            attempt_cancelled(attempt, monitor);
            return;
        }
        if (settle(guide, model, rest, silent))
            continue;
        if (model->linear_quadratic)
            guide->active = review_silence(guide->rules, &game, rest, silent);
        return;
    }
}

void guide_finish(Guide *guide) {
    rules_destroy(guide->rules);
    guide->rules = NULL;
}

/* A kink's influence on the steady state fades with its distance. These are envelopes of the
 * differences from collocation of high degree. */
static const double EMITTING_DOUBT = 0.12, EMITTING_REACH = 0.045;
static const double SILENT_DOUBT = 0.6, SILENT_REACH = 0.07;

double active_rest_doubt(const ActiveRest *active, const Model *model) {
    if (!active->found)
        return INFINITY;
    if (model->players == 1) /* nobody reacts, so the conditions at rest are all there is */
        return 0;
    return EMITTING_DOUBT * exp(-active->emitting_clearance / EMITTING_REACH) +
           SILENT_DOUBT * exp(-active->silent_clearance / SILENT_REACH);
}

void guide_close_box(const Guide *guide, const Model *model, Box *box) {
    const int n = model->states;
    LinearQuadratic game;
    /* All faces move together, so that symmetric regions keep the same box. */
    for (int round = 0; round < 2000; round++) {
        double rise[MAX_DIMS], largest = 0;
        model->ops->expand(model, box->upper, &game);
        for (int r = 0; r < n; r++) {
            const double u =
                guide->rules ? fmax(0, affine_control(guide->rules, r, box->upper)) : 0;
            double rate = game.offset[r] + game.gain[r] * u;
            for (int s = 0; s < n; s++)
                rate += game.drift[r * n + s] * box->upper[s];
            const bool automatic = isnan(model->box.upper[r]);
            rise[r] = automatic ? fmax(rate, 0) / (model->pace - game.drift[r * n + r]) : 0;
            largest = fmax(largest, automatic ? rate / model->pace / box->upper[r] : 0);
        }
        if (largest < 1e-5)
            return;
        for (int r = 0; r < n; r++)
            box->upper[r] += rise[r];
    }
}

static Box box_with_margin(const Guide *guide, const Model *model, const double *reach,
                           double margin) {
    Box box = model->box;
    for (int r = 0; r < box.dims; r++) {
        const double given = model->box.upper[r];
        const double rest = fmax(guide->rest[r], 1e-3 * model->state_scale[r]);
        box.upper[r] = isnan(given) ? fmax(margin * rest, 1.02 * reach[r]) : given;
    }
    guide_close_box(guide, model, &box);
    return box;
}

/* A kink costs far more accuracy than a narrow margin does, so the margin gives way to avoid one.
 * Only a linear-quadratic game's rest state is known well enough to do with almost none. */
Box guide_box(const Guide *guide, const Model *model, const double *reach) {
    static const double margins[] = {1.5, 1.3, 1.15, 1.05, 1.02, 1.005, 1.000001};
    const int tries =
        !guide->rules || guide->kinked ? 0 : COUNT_OF(margins) - !model->linear_quadratic;
    for (int i = 0; i < tries; i++) {
        const Box box = box_with_margin(guide, model, reach, margins[i]);
        bool slack = true;
        for (int r = 0; r < box.dims; r++)
            slack &= affine_control(guide->rules, r, box.upper) > -1e-5 * model->control_scale[r];
        if (slack)
            return box;
    }
    return box_with_margin(guide, model, reach, margins[0]);
}
