#include "model/create.h"

void model_outline(const Game *game, bool planner, Model *outline) {
    *outline = (Model){
        .states = game->states,
        .controls = game->controls,
        .players = planner ? 1 : game->players,
        .parties = game->players,
        .state_name = game->state_name,
        .party_name = game->player_name,
        .discount = game_setting(game, SETTING_DISCOUNT),
        .end_time = game_has_end(game) ? game_setting(game, SETTING_END_TIME) : INFINITY,
        .step = fmax(game_setting(game, SETTING_STEP), 0),
        .regimes = max_int(game->formulas.regimes, 1),
        .regime_name = game->formulas.regime_name,
        .box.dims = game->states,
    };
    for (int c = 0; c < game->controls; c++)
        outline->owner[c] = planner ? 0 : game->owner[c];
    for (int k = 0; k < game->states; k++)
        outline->initial[k] = game_initial(game, k);
    (game->has_formulas ? formulas_outline : pollution_outline)(game, outline);
    outline->channels =
        outline->states * (1 + outline->diffuses) + (outline->regimes > 1 ? outline->regimes : 0);
}

int model_add_noise(Model *model) {
    model->diffuses = model->step == 0;
    if (model->step > 0)
        model->shock[model->shocks++] = (Shock){SHOCK_NORMAL, 0, 1};
    return model->shocks - 1;
}

Model *model_create(const Game *game, bool planner, Error *error) {
    Model outline;
    model_outline(game, planner, &outline);
    return (game->has_formulas ? formulas_create : pollution_create)(game, &outline, error);
}
