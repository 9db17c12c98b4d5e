#include "method/work.h"

#include <math.h>

#include "method/method.h"

/* Fitted to timings of pollution games and games of formulas. */
static const double PER_UNKNOWN = 8e-9, PER_SLOPE = 3e-9; /* in a product */
static const double PER_COEFFICIENT = 0.1e-9;     /* of a value at a displaced node, in a batch */
static const double UNKNOWNS_LIKE_FORMULAS = 500; /* take as long to sum at a point */
static const double PER_DIRECTION = 0.7e-9;       /* that GMRES keeps within a step */
static const double PER_LEVEL = 0.7;
/* An evaluation of the equations, in products: with stages in closed form, and iterated. */
enum { CLOSED_STEP = 3, ITERATED_STEP = 20, SERIES_PRODUCTS = 20 };
static const double SMALL_STEP = 0.002; /* times the model's pace */

/* A sparse grid finds its terms through lists, once for each level. */
static double weighted_unknowns(const Model *model, const Plan *plan) {
    const bool by_level = plan->method->fineness->shape != SHAPE_PER_STATE;
    return plan->nodes * model->players * model->regimes * (by_level ? PER_LEVEL * plan->level : 1);
}

double work_of_newton(const Model *model, const Plan *plan, long evaluations, long products) {
    const double unknowns = weighted_unknowns(model, plan);
    const double product = unknowns * (PER_UNKNOWN + PER_SLOPE * model->states);
    const bool averages = plan->step > 0 && model_has_chance(model);
    /* A look-ahead is repeated for each regime and each outcome of the shocks. */
    const double outcomes =
        averages ? model->regimes * outcomes_count(model->shock, model->shocks, plan->quadrature)
                 : 1;
    const double look_ahead =
        plan->step > 0 ? unknowns * plan->nodes * PER_COEFFICIENT * outcomes : 0;
    const bool iterated = !model->ops->respond || averages;
    const double stages = CLOSED_STEP * product + (iterated ? ITERATED_STEP * look_ahead : 0);
    /* A small step's Jacobian is that of continuous time, and its values come from a series. */
    const bool small = plan->step * model->pace < SMALL_STEP && model_is_plain(model) &&
                       model->states > 3 && plan->method->fineness->shape == SHAPE_PER_STATE;
    const double evaluation =
        stages + (small ? fmin(look_ahead, SERIES_PRODUCTS * product) : look_ahead);
    const double directions = (double)products / (double)(evaluations + 1);
    return evaluation * (double)evaluations +
           (product + (small ? 0 : look_ahead) + unknowns * PER_DIRECTION * directions) *
               (double)products;
}

double work_of_series(const Model *model, const Plan *plan) {
    enum { USUAL_EVALUATIONS = 8, USUAL_PRODUCTS = 60 };
    static const double PER_STAGE = 1e-6;
    const double stages = model->ops->respond
                              ? 0
                              : fmax(plan->nodes, 8) * model->regimes *
                                    outcomes_count(model->shock, model->shocks, plan->quadrature);
    return ldexp(work_of_newton(model, plan, USUAL_EVALUATIONS, USUAL_PRODUCTS) +
                     USUAL_EVALUATIONS * PER_STAGE * stages,
                 plan->halvings);
}

double work_of_paths(const Plan *plan, const Flow *flow) {
    const Model *model = flow->at.model;
    const double formulas = flow->at.work + flow->policy.stage.at.work;
    return model ? formulas * (1 + weighted_unknowns(model, plan) / UNKNOWNS_LIKE_FORMULAS) : 0;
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
double sweeps_needed(const Model *model, const Plan *plan) {
    const double fall =
        fmin(plan->step * (model->discount + own_decay(model) + model->pace / 2), 0.5);
    const double sweeps = fmax(1, -log(plan->tolerance) / fall);
    return plan->max_iterations ? fmin(sweeps, (double)plan->max_iterations) : sweeps;
}

double work_of_sweeps(const Model *model, const Plan *plan) {
    return sweeps_needed(model, plan) * work_of_sweep(model, plan);
}
