#include "model/model.h"

#include <stdlib.h>

#include "base/text.h"

Model *model_create(const Game *game, bool planner, Error *error) {
    Model common = {
        .game = game,
        .states = game->states,
        .controls = game->controls,
        .players = planner ? 1 : game->players,
        .discount = game_setting(game, SETTING_DISCOUNT),
    };
    for (int c = 0; c < game->controls; c++)
        common.owner[c] = planner ? 0 : game->owner[c];
    return game->has_formulas ? formulas_create(&common, error) : pollution_create(&common, error);
}

void model_destroy(Model *model) {
    if (model)
        pool_finish(&model->pool);
    free(model);
}

Box model_box(const Model *model) {
    Box box = {.dims = model->states};
    for (int k = 0; k < box.dims; k++) {
        box.lower[k] = model->game->formulas.state_min[k];
        box.upper[k] = model->game->formulas.state_max[k];
    }
    return box;
}

void model_describe_point(const Model *model, int lane, const Lanes *x, const Lanes *u, char *out,
                          size_t size) {
    out[0] = '\0';
    for (int k = 0; k < model->states; k++)
        text_append(out, size, "%s%s = %s", k ? ", " : "", model->game->state_name[k],
                    number_fit(x[k][lane], 8).text);
    for (int c = 0; u && c < model->controls; c++)
        text_append(out, size, ", %s = %s", game_control_name(model->game, c),
                    number_fit(u[c][lane], 8).text);
}
