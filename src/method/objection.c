#include "method/objection.h"

#include "bellman/leader.h"

_Static_assert(MAX_GRID_STATES == 6 && MAX_GRID_CONTROLS == 24 && MAX_LEADER_CONTROLS == 3,
               "the messages quote these");

const char *grid_objection(const Model *model, const Plan *plan) {

    /* Without a closed-form response, the controls at each node have to be searched for. */
    if (!model->ops->respond && model->states > MAX_GRID_STATES)
        return "has a limit of 6 states in a model of formulas; remove some";
    if (!model->ops->respond && model->controls > MAX_GRID_CONTROLS)
        return "has a limit of 24 controls in a model of formulas; remove some";
    if (leader_controls(model, NULL) > MAX_LEADER_CONTROLS &&
        model_leader_matters(model, plan->step))
        return "has a limit of 3 controls for a leader; remove some, or choose another leader";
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
    if (!model_shares_discount(model))
        return "cannot take a discount for each player; use method auto";
    if (model->leader >= 0)
        return "cannot take a leader; use method auto";
    return model_is_plain(model) ? grid_objection(model, plan) : plain_objection(model);
}
