#include "model/model.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"

void model_destroy(Model *model) {
    if (model)
        pool_finish(&model->pool);
    free(model);
}

bool model_has_box(const Model *model) {
    for (int k = 0; k < model->states; k++)
        if (isnan(model->box.lower[k]))
            return false;
    return true;
}

void model_describe_point(const Model *model, int lane, const Lanes *x, const Lanes *u, char *out,
                          size_t size) {
    out[0] = '\0';
    for (int k = 0; k < model->states; k++)
        text_append(out, size, "%s%s = %s", k ? ", " : "", model->state_name[k],
                    number_fit(x[k][lane], 8).text);
    for (int c = 0; u && c < model->controls; c++)
        text_append(out, size, ", %s = %s", model->control_name[c], number_fit(u[c][lane], 8).text);
}
