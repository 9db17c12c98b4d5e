#include "solve/work.h"

#include "bellman/leader.h"
#include "method/method.h"

/* Fitted to timings of pollution games and games of formulas. */
static const double PER_UNKNOWN = 8e-9, PER_SLOPE = 3e-9; /* in a product */
static const double PER_COEFFICIENT = 0.1e-9;    /* of a value at a displaced node, in a batch */
static const double PER_PATH_COEFFICIENT = 2e-9; /* over all the evaluations of one sample */
static const double PER_DIRECTION = 0.7e-9;      /* that GMRES keeps within a step */
static const double PER_LEVEL = 0.7;
/* An evaluation of the equations, in products: with stages in closed form, and iterated. */
enum { CLOSED_STEP = 3, ITERATED_STEP = 20 };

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
    const double directions = (double)products / (double)(steps + 1);
    return (product + look_ahead) * ((double)products + evaluations) +
           unknowns * PER_DIRECTION * directions * (double)products;
}

double work_of_path(const Model *model, const Plan *plan, int samples) {
    return weighted_unknowns(model, plan) * samples * PER_PATH_COEFFICIENT;
}

double leader_cost(const Model *model, double step) {
    return !model_leader_matters(model, step) ? 1 : model->ops->respond ? 100 : 15;
}
