#include "solve/work.h"

#include <math.h>

#include "bellman/leader.h"
#include "method/method.h"
#include "model/create.h"

/* Fitted to timings of pollution games and games of formulas. */
static const double PER_UNKNOWN = 8e-9, PER_SLOPE = 3e-9; /* in a product */
static const double PER_COEFFICIENT = 0.1e-9;    /* of a value at a displaced node, in a batch */
static const double PER_PATH_COEFFICIENT = 2e-9; /* over all the evaluations of one sample */
static const double PER_DIRECTION = 0.7e-9;      /* that GMRES keeps within a step */
static const double PER_LEVEL = 0.7;
/* An evaluation of the equations, in products: with stages in closed form, and iterated. */
enum { CLOSED_STEP = 3, ITERATED_STEP = 20, SERIES_PRODUCTS = 20 };
static const double SMALL_STEP = 0.002; /* times the model's pace */

/* A sparse grid finds its terms through lists, once for each level. */
static double weighted_unknowns(const Model *model, const Plan *plan) {
    const bool by_level = plan->method->fineness->shape != SHAPE_PER_STATE;
    return plan->nodes * model->players * model->regimes * (by_level ? PER_LEVEL * plan->level : 1);
}

/* A look-ahead is repeated for each regime and each outcome of the shocks. */
static double looks_ahead(const Model *model) {
    enum { ONE_SHOCK_POINTS = 10, POINTS = 4 };
    if (model->shocks > MAX_SHOCKS)
        return 2.0 * model->shocks * model->regimes;
    double count = model->regimes;
    for (int s = 0; s < model->shocks; s++)
        count *= model->shock[s].count ? model->shock[s].count
                 : model->shocks == 1  ? ONE_SHOCK_POINTS
                                       : POINTS;
    return count;
}

double work_of(const Model *model, const Plan *plan, long steps, long products) {
    const double unknowns = weighted_unknowns(model, plan);
    const double product = unknowns * (PER_UNKNOWN + PER_SLOPE * model->states);
    const double look_ahead =
        plan->step > 0 ? unknowns * plan->nodes * PER_COEFFICIENT * looks_ahead(model) : 0;
    const double evaluations =
        (double)(steps + 1) * (model->ops->respond && !(plan->step > 0 && model_has_chance(model))
                                   ? CLOSED_STEP
                                   : ITERATED_STEP);
    /* A small step's Jacobian is that of continuous time, and its values come from a series. */
    const bool small = plan->step * model->pace < SMALL_STEP && model_is_plain(model) &&
                       model->states > 3 && plan->method->fineness->shape == SHAPE_PER_STATE;
    const double looking = small ? fmin(look_ahead, SERIES_PRODUCTS * product) * (double)(steps + 1)
                                 : look_ahead * ((double)products + evaluations);
    const double directions = (double)products / (double)(steps + 1);
    return product * ((double)products + evaluations) + looking +
           unknowns * PER_DIRECTION * directions * (double)products;
}

double work_of_path(const Model *model, const Plan *plan, int samples) {
    return weighted_unknowns(model, plan) * samples * PER_PATH_COEFFICIENT;
}

double leader_cost(const Model *model, double step) {
    return !model_leader_matters(model, step) ? 1 : model->ops->respond ? 100 : 15;
}

/* Each control is tried at its points, on a line through the values at each node. A polynomial
 * reads all of its coefficients for that line, and a spline four along each axis. */
static double work_of_sweep(const Model *model, const Plan *plan) {
    static const double PER_POINT = 2.7e-9, PER_POLYNOMIAL_TERM = 0.025e-9,
                        PER_SPLINE_TERM = 0.4e-9, PER_TABLE_TERM = 0.2e-9;
    const double line = method_id(plan->method) == METHOD_SPLINE
                            ? PER_SPLINE_TERM * pow(4, model->states)
                            : PER_POLYNOMIAL_TERM * plan->nodes;
    double work = 0, table = model->ops->respond ? 0 : PER_TABLE_TERM * model->states;
    for (int c = 0; c < model->controls; c++) {
        work += PER_POINT * (plan->control_degree[c] + 1) + line;
        table *= plan->control_degree[c] + 1;
    }
    return fmax(plan->nodes, LANES) * (work + model->controls * table);
}

/* The slowest rate at which a state falls back by itself, when all are raised together. */
static double own_decay(const Model *model) {
    static const double RISE = 1e-3;
    Pool pool = {0};
    Batch batch;
    double slowest = INFINITY;
    batch_init(&batch, model, &pool);
    if (!pool.failed) {
        for (int j = 0; j < LANES; j++) {
            for (int k = 0; k < model->states; k++)
                batch.x[k][j] = model->initial[k] + (j ? RISE * model->state_scale[k] : 0);
            for (int c = 0; c < model->controls; c++)
                batch.u[c][j] = model->control_scale[c];
        }
        batch_evaluate(&batch);
        for (int k = 0; k < model->states; k++)
            slowest = fmin(slowest,
                           (batch.rate[k][0] - batch.rate[k][1]) / (RISE * model->state_scale[k]));
    }
    pool_finish(&pool);
    return isfinite(slowest) ? fmax(slowest, 0) : 0;
}

/* Differences between values die out about as fast as the state settles, by itself and steered.
 * Rivals steer at less than the full pace. */
static double sweeps_needed(const Model *model, const Plan *plan) {
    const double fall =
        fmin(plan->step * (model->discount + own_decay(model) + model->pace / 2), 0.5);
    const double sweeps = fmax(1, -log(plan->tolerance) / fall);
    return plan->max_iterations ? fmin(sweeps, (double)plan->max_iterations) : sweeps;
}

Forecast work_forecast(const Game *game, const Plan *plan) {
    enum { USUAL_STEPS = 7, USUAL_PRODUCTS = 60, SOLVES = 2 }; /* one more judges the first */
    Forecast forecast = {0};
    Error ignored;
    if (!method_has_grid(plan->method) || plan->method->follows_kinks || plan->concept->commits)
        return forecast;
    if (!plan->method->sweeps) {
        Model outline;
        model_outline(game, game_merges_players(game), &outline);
        const bool searches = !outline.linear_quadratic; /* else it starts from the answer */
        forecast.work = SOLVES * work_of(&outline, plan, searches ? USUAL_STEPS : 0,
                                         searches ? USUAL_PRODUCTS : 0);
        return forecast;
    }
    Model *model = model_create(game, game_merges_players(game), &ignored);
    if (model) {
        forecast.sweeps = sweeps_needed(model, plan);
        forecast.work = forecast.sweeps * work_of_sweep(model, plan);
        model_destroy(model);
    }
    return forecast;
}
