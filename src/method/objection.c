#include "method/objection.h"

_Static_assert(MAX_GRID_STATES == 6 && MAX_GRID_CONTROLS == 24, "the messages quote these");

const char *grid_objection(const Model *model, const Plan *plan) {
    (void)plan;
    /* Without a closed-form response, the controls at each node have to be searched for. */
    if (!model->ops->respond && model->states > MAX_GRID_STATES)
        return "has a limit of 6 states in a model of formulas; remove some";
    if (!model->ops->respond && model->controls > MAX_GRID_CONTROLS)
        return "has a limit of 24 controls in a model of formulas; remove some";
    if (!model_has_box(model))
        return "needs a box; give every state a min and a max";
    if (model->discount == 0 && !model_has_end(model))
        return "needs a positive discount; set parameters.discount above 0";
    return NULL;
}

const char *plain_objection(const Model *model) {
    return model_has_end(model)      ? "cannot take an end_time; use method auto"
           : model->regimes > 1      ? "cannot take regimes; use method auto"
           : model_has_chance(model) ? "cannot take noise or shocks; use method auto"
                                     : NULL;
}

const char *plain_grid_objection(const Model *model, const Plan *plan) {
    return model_is_plain(model) ? grid_objection(model, plan) : plain_objection(model);
}
