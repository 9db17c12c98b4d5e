#include "bellman/stage.h"

#include <math.h>
#include <string.h>

#include "approx/kernels.h"
#include "bellman/leader.h"
#include "bellman/static_game.h"

void stage_init(Stage *stage, const Model *model, const Space *space, double step, Pool *pool) {
    const size_t players = (size_t)model->players, controls = (size_t)model->controls;
    const bool averages = step > 0 && model_has_chance(model);
    const bool led = model_leader_matters(model, step);
    /* The closed form takes the value's slope as given; iterating on it contracts by step * pace.
     */
    const bool iterative = !model->ops->respond || step * model->pace > 0.2 || averages || led;
    *stage = (Stage){
        .step = step,

        .space = space,
        .next = pool_lanes(pool, (size_t)model->states),
        .value = pool_lanes(pool, players),
        .slope = pool_lanes(pool, players * (size_t)model->channels),
        .unsolved = -1,
        .averages = averages,
        .marginal = pool_lanes(pool, averages ? players * controls : 0),
        .spread = pool_lanes(pool, averages ? (size_t)model->states : 0),
        .sums = pool_lanes(pool, averages ? (size_t)model->channels + players : 0),
        .iterative = iterative,
        .condition = pool_lanes(pool, controls),
        .jacobian = pool_lanes(pool, iterative ? controls * controls : 0),
        .spare = pool_lanes(pool, 4 * controls),
        .scratch = pool_doubles(pool, space->scratch),
        .led = led,
        .fixed = -1,
        .tilted = -1,
        .stiffness = pool_lanes(pool, led ? controls : 0),
        .untilted = pool_lanes(pool, led ? players * controls : 0),
        .reaction = pool_lanes(pool, led ? leader_rows(model) : 0),
    };
    for (int i = 0; i < model->players; i++)
        stage->delta[i] = bellman_delta_of(model, i, step);
    batch_init(&stage->at, model, pool);
}

/* Only formulas with a long step can look far beyond the box, where a polynomial means nothing. */
static bool may_stray(const Stage *stage) {
    return !stage->at.model->ops->respond && !stage->space->box.holds_beyond &&
           stage->step * stage->at.model->pace > 0.02;
}

/* Values on a logarithmic axis are undefined past its end. */
static bool steps_past_end(const Stage *stage) {
    const Batch *at = &stage->at;
    for (int k = 0; stage->step > 0 && k < at->model->states; k++)
        for (int j = 0; j < at->count; j++)
            if (!(box_length(&stage->space->box, k, at->x[k][j] + stage->step * at->rate[k][j], 1) >
                  0))
                return true;
    return false;
}

void stage_guess(Stage *stage) {
    batch_guess_on(&stage->at, &stage->space->box);
    if (may_stray(stage) || steps_past_end(stage))
        batch_hold_still(&stage->at);
}

/* Chance takes the state well outside, where the tangent would be a poor guess. So it gains the
 * bend that the value has just inside, which holds a quadratic exactly. */
static void bend_outside(const Stage *stage, const double *coefficients, const Lanes *x,
                         const Lanes *inside, double *value, Lanes *slope) {
    const double back = 0.25;
    const Space *space = stage->space;
    Lanes behind[MAX_DIMS], behind_slope[MAX_DIMS], unused;
    for (int k = 0; k < space->box.dims; k++) {
        const double lower = space->box.lower[k], upper = space->box.upper[k];
        for (int j = 0; j < LANES; j++) {
            const double from = inside[k][j];
            behind[k][j] = clamp(from - back * (x[k][j] - from), from < lower ? from : lower,
                                 from > upper ? from : upper);
        }
    }
    space->ops->evaluate(space, coefficients, stage->at.count, behind, unused, behind_slope,
                         stage->scratch);
    for (int k = 0; k < space->box.dims; k++) {
        for (int j = 0; j < stage->at.count; j++) {
            const double gain = (slope[k][j] - behind_slope[k][j]) / back;
            value[j] += gain * (x[k][j] - inside[k][j]) / 2;
            slope[k][j] += gain;
        }
    }
}

/* Beyond a margin in which polynomials stay tame, a value goes on along its tangent. */
static void evaluate_tamed(const Stage *stage, const double *coefficients, const Lanes *x,
                           double *value, Lanes *slope) {
    const Space *space = stage->space;
    Lanes inside[MAX_DIMS];
    bool outside = false;
    for (int k = 0; k < space->box.dims; k++) {
        const double degree = space->size[k] - 1;
        /* A logarithmic axis tames itself, in its own coordinate. */
        const double margin = space->box.logarithmic[k] && !model_is_plain(stage->at.model)
                                  ? INFINITY
                                  : box_width(&space->box, k) * 8 / (degree * degree);
        const double lower = space->box.lower[k] - margin, upper = space->box.upper[k] + margin;
        for (int j = 0; j < LANES; j++)
            inside[k][j] = clamp(x[k][j], lower, upper);
        outside |= memcmp(inside[k], x[k], (size_t)stage->at.count * sizeof(double)) != 0;
    }
    space->ops->evaluate(space, coefficients, stage->at.count, inside, value, slope,
                         stage->scratch);
    if (!outside)
        return;
    for (int k = 0; k < space->box.dims; k++)
        for (int j = 0; j < stage->at.count; j++)
            value[j] += slope[k][j] * (x[k][j] - inside[k][j]);
    if (model_has_chance(stage->at.model) && space->ops->differentiate)
        bend_outside(stage, coefficients, x, inside, value, slope);
}

void stage_evaluate(const Stage *stage, int player, int regime, const Lanes *x, double *value,
                    Lanes *slope) {
    const Space *space = stage->space;
    const Model *model = stage->at.model;
    const double *coefficients =
        stage->coefficients + (size_t)(player * model->regimes + regime) * space->coefficients;
    if (may_stray(stage) || (!model_is_plain(model) && !space->box.holds_beyond))
        evaluate_tamed(stage, coefficients, x, value, slope);
    else
        space->ops->evaluate(space, coefficients, stage->at.count, x, value, slope, stage->scratch);
}

void stage_add_toll(Stage *stage) {
    const Model *model = stage->at.model;
    for (int i = 0; stage->toll && i < model->players; i++)
        kernels()->combine((size_t)model->states * LANES, 1, stage->slope[i * model->channels],
                           model->payoff_scale[i], stage->toll[0],
                           stage->slope[i * model->channels]);
}

void stage_look_ahead(Stage *stage) {
    static const double PER_VALUE = 3e-8; /* apart from its terms: see method/work.h */
    stage->at.work += PER_VALUE * stage->at.count * stage->at.model->players *
                      stage->at.model->regimes * (stage->averages ? stage->outcomes.count : 1);
    const Batch *at = &stage->at;
    const Model *model = at->model;
    const size_t entries = (size_t)model->states * LANES;
    if (stage->holds_slope)
        return;
    if (model_has_chance(model)) {
        stage_look_through_chance(stage);
        return;
    }
    if (stage->step == 0)
        memcpy(stage->next, at->x, entries * sizeof(double));
    else
        kernels()->combine(entries, 1, at->x[0], stage->step, at->rate[0], stage->next[0]);
    for (int i = 0; i < model->players; i++) {
        Lanes *slope = stage->slope + i * model->states;
        stage_evaluate(stage, i, 0, stage->next, stage->value[i], slope);
        for (int k = 0; stage->step > 0 && k < model->states; k++)
            for (int j = 0; j < at->count; j++)
                slope[k][j] *= stage->delta[i];
    }
    stage_add_toll(stage);
}

void stage_solve_given_slope(Stage *stage) {
    Batch *at = &stage->at;
    if (stage->led)
        leader_solve(stage);
    else if (stage->iterative)
        static_game_solve(stage);
    else
        at->model->ops->respond(at->model, at->count, stage->slope, at->u);
    batch_evaluate(at);
}

/* Carries `value` to where the new controls lead, to first order; returns how far that is. */
static double follow_controls(Stage *stage) {
    const Batch *at = &stage->at;
    const Model *model = at->model;
    double moved = 0;
    for (int k = 0; k < model->states; k++) {
        Lanes shift;
        double largest = 0;
        for (int j = 0; j < at->count; j++) {
            shift[j] = at->x[k][j] + stage->step * at->rate[k][j] - stage->next[k][j];
            largest = fabs(shift[j]) > largest ? fabs(shift[j]) : largest;
        }
        moved = fmax(moved, largest / box_width(&stage->space->box, k));
        for (int i = 0; i < model->players; i++) {
            const double undiscount = 1 / stage->delta[i];
            for (int j = 0; j < at->count; j++)
                stage->value[i][j] +=
                    undiscount * stage->slope[i * model->states + k][j] * shift[j];
        }
    }
    return moved;
}

void stage_solve_from(Stage *stage, const Lanes *rate) {
    const Model *model = stage->at.model;
    const size_t entries = (size_t)model->states * LANES;
    kernels()->combine(entries, 1, stage->at.x[0], stage->step, rate[0], stage->next[0]);
    for (int i = 0; i < model->players; i++)
        kernels()->combine(entries, stage->delta[i], stage->slope[i * model->states], 0, rate[0],
                           stage->slope[i * model->states]);
    stage->holds_slope = true;
    stage_solve_given_slope(stage);
    stage->holds_slope = false;
    stage->lag = follow_controls(stage);
}

void stage_solve(Stage *stage, double precision) {
    enum { MAX_PASSES = 40 };
    if (stage->step == 0) {
        stage_look_ahead(stage);
        stage_solve_given_slope(stage);
    } else if (stage->iterative) {
        stage_solve_given_slope(stage); /* looks ahead by itself */
        stage_look_ahead(stage);
    } else {
        batch_evaluate(&stage->at);
        int passes = 0;
        do {
            stage_look_ahead(stage);
            stage_solve_given_slope(stage);
            stage->lag = follow_controls(stage);
        } while (stage->lag > precision && ++passes < MAX_PASSES);
        stage->unsolved = passes < MAX_PASSES ? -1 : 0;
    }
}

void stage_residual(const Stage *stage, int player, const double *value_here, double *residual) {
    const Batch *at = &stage->at;
    const Jet value = stage_jet(stage, player, value_here);
    bellman_apply(at->model, stage->step, &value, lanes_rows(at->rate), 1, at->payoff[player],
                  residual);
}

void stage_marginal(const Stage *stage, int player, int control, double *marginal) {
    const Batch *at = &stage->at;
    const Model *model = at->model;
    if (stage->averages) {
        memcpy(marginal, stage->marginal[player * model->controls + control], sizeof(Lanes));
        return;
    }
    if (stage->linear)
        memset(marginal, 0, sizeof(Lanes));
    else
        memcpy(marginal, at->payoff_slope[player * model->controls + control], sizeof(Lanes));
    Jet value = stage_jet(stage, player, NULL);
    value.count = LANES;
    bellman_marginal(model, control, &value, lanes_rows(at->rate_slope), marginal);
}

void stage_sensitivity(Stage *stage, Lanes *weight) {
    Batch *at = &stage->at;
    const Model *model = at->model;
    batch_margins(at);
    for (int i = 0; i < model->players; i++)
        for (int c = 0; c < model->controls; c++)
            stage_marginal(stage, i, c, weight[i * model->controls + c]);
    if (stage->led) {
        leader_sensitivity(stage, weight);
        return;
    }
    if (stage->iterative) {
        static_game_sensitivity(stage, weight);
        return;
    }
    for (int c = 0; c < model->controls; c++) {
        Lanes response;
        const double inverse = 1 / model->curvature[c];
        for (int j = 0; j < LANES; j++)
            response[j] = at->u[c][j] > 0 ? inverse : 0;
        for (int i = 0; i < model->players; i++)
            for (int j = 0; j < LANES; j++)
                weight[i * model->controls + c][j] *= response[j];
    }
}
