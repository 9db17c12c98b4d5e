#include "method/grid/sources.h"

#include "approx/lattice.h"
#include "method/grid/chain.h"
#include "method/grid/extrapolate.h"
#include "method/grid/reach.h"
#include "method/layout.h"

/* The coarsest lattice says too little to be halved, unless nothing finer may be solved. */
static bool double_cells(const Inquiry *inquiry, const Trial *trial, double notches, Plan *plan) {
    (void)trial;
    return plan_rescale(inquiry->deciders, plan, notches) &&
           (plan->cells >= coarsest_cells(inquiry->deciders) || !isnan(plan->asked.cells));
}

static double cell_ratio(const Trial *own, const Trial *other) {
    return (double)other->plan.cells / own->plan.cells;
}

/* Values are linear between nodes, so a long step tends to end on one, which can be the same on
 * each lattice. Returns the change in a control, over its size, that moves a state by a quarter of
 * a cell. */
static double control_grain(const Answer *answer) {
    const Space *space = answer->trial.attempt.rules->space;
    const Model *model = answer->flow.at.model;
    const double outcomes = chain_outcome_count(model, answer->trial.plan.cells);
    Pool pool = {0};
    Batch at;
    double grain = 0;
    batch_init(&at, model, &pool);
    at.count = 1;
    for (int s = 0; !pool.failed && s < answer->starts; s++) {
        const Point *point = &answer->start[s].point,
                    *size = s ? &answer->among_points : &answer->size;
        double finest[MAX_DIMS] = {0};
        lanes_load(model->states, point->state, 1, 1, at.x);
        lanes_load(model->controls, point->control, 1, 1, at.u);
        batch_bounds(&at);
        batch_margins(&at);
        for (int e = 0; e < model->influences; e++) {
            const int c = model->influence[e].control, k = model->influence[e].state;
            finest[c] = fmax(finest[c], answer->trial.plan.step * fabs(at.rate_slope[e][0]) /
                                            lattice_spacing(space, k) /
                                            box_stretch(&space->box, k, at.x[k][0]));
        }
        for (int c = 0; c < model->controls; c++)
            if (finest[c] > 0 && at.u[c][0] > at.lower[c][0] && at.u[c][0] < at.upper[c][0])
                grain = fmax(grain, 0.25 / (finest[c] * outcomes * size->control[c]));
    }
    pool_finish(&pool);
    return grain;
}

/* What lattices can agree on and still miss. One decision maker comes to rest on a node, which can
 * be the same one on each. Under chance or with an end, where a switch falls between two nodes
 * shows in its figures, which then converge unevenly. And the search for controls stops short. */
static void review_cells(const Answer *answer, Errors *errors) {
    static const double UNEVEN = 2.5, SEARCH = 3e-5;
    const Space *space = answer->trial.attempt.rules->space;
    const Model *model = answer->trial.attempt.rules->model;
    *errors = errors_raised(*errors, (Errors){1e-6, 1e-6, 1e-5});
    if (model->players > 1)
        return;
    for (int k = 0; k < model->states; k++) {
        const double rest = answer->orbit.steady_state[k];
        if (!model_has_chance(model) && rest != model->box.lower[k] && rest != model->box.upper[k])
            errors->steady_state =
                fmax(errors->steady_state, lattice_spacing(space, k) *
                                               box_stretch(&space->box, k, rest) / 2 /
                                               answer->size.state[k]);
    }
    if (!model_is_plain(model))
        *errors = (Errors){errors->steady_state, fmax(UNEVEN * errors->control, SEARCH),
                           UNEVEN * errors->welfare};
    if (answer->orbit.direct && !answer->trial.plan.smooth)
        errors->control = fmax(errors->control, control_grain(answer));
}

static const ErrorSource CELL_SOURCE = {SOURCE_GRID,
                                        .adjust = double_cells,
                                        .ratio = cell_ratio,
                                        .review = review_cells,
                                        .fixed_by = source_grid_fixed_by,
                                        .estimate = extrapolation_estimate,
                                        .conclude = extrapolate,
                                        .needs_two_looser = true};

/* Those that are felt, and are neither walls nor ends of the domain. */
static Faces open_faces(const Inquiry *inquiry, const Trial *trial, double *exposure) {
    const Model *model = inquiry->deciders;
    const Box *box = &trial->plan.box;
    const Faces felt = reach_faces_felt(inquiry, trial->attempt.rules, exposure);
    Faces open = {0};
    for (int k = 0; k < box->dims; k++) {
        const double floor = model->holds_stocks    ? 0
                             : model->wall_below[k] ? model->box.lower[k]
                                                    : box->end_below[k],
                     roof = model->wall_above[k] ? model->box.upper[k] : box->end_above[k];
        faces_mark(&open, k, false,
                   felt.lower[k] && box->lower[k] > floor &&
                       !model_at_moving_floor(model, k, box->lower[k]));
        faces_mark(&open, k, true, felt.upper[k] && box->upper[k] < roof);
    }
    return open;
}

/* The exposure rests on the values at the faces, which are themselves wrong there. So it serves
 * only while it is small. */
static bool measure_box(const Inquiry *inquiry, Trial *trial, double *error) {
    const Model *model = inquiry->deciders;
    double exposure = 0;
    const Faces open = model->ops->expand && model_is_plain(model)
                           ? (Faces){0}
                           : open_faces(inquiry, trial, &exposure);
    *error = fmax(exposure, source_kink_error(trial));
    const Faces leaks = open.any ? reach_faces_leaking(trial->attempt.rules) : open;
    trial->leaks = false;
    for (int k = 0; k < model->states; k++)
        trial->leaks |= (leaks.lower[k] && open.lower[k]) || (leaks.upper[k] && open.upper[k]);
    return !isnan(exposure) &&
           (!open.any || (model_has_chance(model) && exposure < 1e-3 && !trial->leaks));
}

static bool move_box(const Inquiry *inquiry, const Trial *trial, double notches, Plan *plan) {
    double exposure = 0;
    const Faces open = open_faces(inquiry, trial, &exposure);
    if (notches < 0)
        layout_narrow(inquiry, 0.7, &plan->box);
    return notches < 0 || (notches == 1 && layout_widen(inquiry->deciders, &open, 0.5, &plan->box));
}

static const ErrorSource BOX_SOURCE = {SOURCE_BOX, .measure = measure_box, .adjust = move_box,
                                       .moves_grid = true};

const ErrorSource *const LATTICE_SOURCES[] = {
    &TOLERANCE_SOURCE,
    &CELL_SOURCE,
    &BOX_SOURCE,
    &(const ErrorSource){SOURCE_QUADRATURE, source_has_quadrature, .part_of_grid = true},
    &(const ErrorSource){SOURCE_TIME_STEP, source_marches, .part_of_grid = true},
    NULL};
