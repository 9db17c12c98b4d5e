#include "solve/leaks.h"

#include "solve/faces.h"

void answer_allow_for_leaks(Answer *answer) {
    const double least = 0.09; /* closed forms were up to twice this far from such answers */
    const Rules *rules = answer->trial.attempt.rules;
    const Model *model = rules->model;
    const Box *box = &rules->space->box;
    if (model->players == 1 || model->ops->expand || !model_is_plain(model))
        return;
    const Leaks leaks = faces_leaking(rules);
    bool open = false;
    for (int k = 0; k < box->dims; k++)
        open |= (leaks.lower[k] && !model->wall_below[k] && !box->endless_below[k]) ||
                (leaks.upper[k] && !model->wall_above[k] && !box->endless_above[k]);
    Errors *errors = &answer->errors;
    if (open)
        *errors = (Errors){worse(least, errors->steady_state), fmax(least, errors->control),
                           fmax(least, errors->welfare)};
}
