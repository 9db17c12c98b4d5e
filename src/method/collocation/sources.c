#include "method/collocation/sources.h"

#include "method/guided.h"
#include "method/layout.h"
#include "method/method.h"

/* A face that is reached with a smaller discounted chance is not felt. */
static const double NEGLIGIBLE_REACH = 1e-12;

static bool rescale_series(const Inquiry *inquiry, const Trial *trial, double notches, Plan *plan) {
    (void)trial;
    return !plan->box.holds_beyond && plan_rescale(inquiry->deciders, plan, notches);
}

/* It saturates, since one as large as the payoffs leaves no digits, and a larger one no fewer. */
static double residual_of(const Trial *trial) {
    return 1 / (1 + 1 / fmax(trial->off_grid.worst, trial->plan.tolerance));
}

/* Controls follow the values' slopes, so only the root of the residual's fall is counted on. Across
 * a kink, errors fall no faster than the degree rises. */
static double series_ratio(const Trial *own, const Trial *other) {
    return own->off_grid.binds || other->off_grid.binds
               ? (double)plan_fineness(&other->plan, 0) / plan_fineness(&own->plan, 0)
               : sqrt(residual_of(own) / residual_of(other));
}

/* Rules that hold beyond their box are one formula, which has nothing to leave out. */
static bool measure_formula(const Inquiry *inquiry, Trial *trial, double *error) {
    (void)inquiry;
    *error = trial->plan.box.holds_beyond
                 ? fmax(residual_far_out(trial->attempt.rules), FINEST_CLAIM)
                 : 0;
    return trial->plan.box.holds_beyond;
}

const ErrorSource SERIES_SOURCE = {
    SOURCE_GRID,           .measure = measure_formula, .adjust = rescale_series,
    .ratio = series_ratio, .review = guided_review,    .fixed_by = source_grid_fixed_by};

static bool is_wall(const Model *model, int axis, bool upper) {
    return (upper ? model->wall_above : model->wall_below)[axis];
}

/* Those that leak, and those that chance reaches. One decision maker's rules owe nothing to a wall
 * that the path never meets. */
static Faces faces_felt(const Inquiry *inquiry, const Trial *trial) {
    const Model *model = inquiry->deciders;
    const Box *box = &trial->plan.box;
    const Faces leaks =
        trial->leaks || !model_is_plain(model) ? faces_leaking(trial->attempt.rules) : (Faces){0};
    Faces felt = {0};
    for (int face = 0; face < 2 * box->dims; face++) {
        const int k = face / 2;
        const bool upper = face % 2;
        const double place = (upper ? box->upper : box->lower)[k];
        const bool stops = (is_wall(model, k, upper) &&
                            place == (upper ? model->box.upper : model->box.lower)[k]) ||
                           (model->holds_stocks && !upper);
        faces_mark(&felt, k, upper,
                   (upper ? leaks.upper : leaks.lower)[k] &&
                       !(stops && (model->players == 1 || !trial->leaks)));
        if (!stops && model_has_chance(model))
            faces_mark(&felt, k, upper,
                       face_reach(inquiry, trial->attempt.rules, k, place) > NEGLIGIBLE_REACH);
    }
    return felt;
}

/* A series knows of no walls, so it is wrong from the moment that chance presses on one. No
 * path reaches one beyond the domain. */
static double wall_reach(const Inquiry *inquiry, const Rules *rules) {
    const Model *model = rules->model;
    double sum = 0;
    for (int face = 0; model_has_chance(model) && face < 2 * model->states; face++) {
        const double wall = (face % 2 ? model->box.upper : model->box.lower)[face / 2];
        if (is_wall(model, face / 2, face % 2) && wall > model->box.end_below[face / 2] &&
            wall < model->box.end_above[face / 2])
            sum += face_reach(inquiry, rules, face / 2, wall);
    }
    return sum;
}

static bool measure_box(const Inquiry *inquiry, Trial *trial, double *error) {
    *error = wall_reach(inquiry, trial->attempt.rules) + source_kink_error(trial);
    return trial->plan.box.holds_beyond || !faces_felt(inquiry, trial).any;
}

/* A narrower box can only show whether the equations fix the answer. */
static bool move_box(const Inquiry *inquiry, const Trial *trial, double notches, Plan *plan) {
    const Model *model = inquiry->deciders;
    if (notches < 0) {
        layout_narrow(inquiry, 0.7, &plan->box);
        return trial->leaks;
    }
    const Faces felt = faces_felt(inquiry, trial);
    if (plan->box.holds_beyond || notches < 1)
        return false;
    Plan finer = *plan;
    if (plan_rescale(model, &finer, 0.9) && finer.nodes < 4 * plan->nodes)
        *plan = finer;
    return layout_widen(model, &felt, 0.5 / notches, &plan->box);
}

static const char *box_fixed_by(const Model *model, const Plan *plan) {
    if (plan->method->sweeps)
        return "use method auto, which can move the box";
    if (model->holds_stocks)
        return isnan(model->box.upper[0]) ? NULL : model->remedies->left_box;
    return plan_is_automatic(model, plan) ? NULL
                                          : "set the grid to auto, so that the box can be moved";
}

const ErrorSource SERIES_BOX_SOURCE = {SOURCE_BOX, .measure = measure_box, .adjust = move_box,
                                       .fixed_by = box_fixed_by, .moves_grid = true};

static bool rescale_quadrature(const Inquiry *inquiry, const Trial *trial, double notches,
                               Plan *plan) {
    const Model *model = inquiry->deciders;
    const int points = trial->plan.quadrature;
    plan->quadrature =
        clamp_int(points + (int)lround(notches * max_int(1, points / 3)), 2, MAX_GAUSS_POINTS);
    return outcomes_count(model->shock, model->shocks, plan->quadrature) !=
           outcomes_count(model->shock, model->shocks, points);
}

static const ErrorSource QUADRATURE_SOURCE = {SOURCE_QUADRATURE, source_has_quadrature,
                                              .adjust = rescale_quadrature};

static bool halve_steps(const Inquiry *inquiry, const Trial *trial, double notches, Plan *plan) {
    enum { MOST_HALVINGS = 4 };
    (void)inquiry;
    plan->halvings += (int)notches;
    return plan->halvings != trial->plan.halvings && plan->halvings <= MOST_HALVINGS;
}

static const ErrorSource MARCH_SOURCE = {SOURCE_TIME_STEP, source_marches, .adjust = halve_steps};

const ErrorSource *const COLLOCATION_SOURCES[] = {
    &TOLERANCE_SOURCE, &SERIES_SOURCE, &QUADRATURE_SOURCE, &MARCH_SOURCE, &SERIES_BOX_SOURCE, NULL};
