#include "model/create.h"

#include "game/complete.h"

static void choose_deciders(const Game *game, bool merged, Model *model) {
    const bool planner = merged && game_concept(game)->has_planner;
    int bloc = -1;
    model->discount = INFINITY;
    for (int i = 0; i < game->players; i++) {
        const bool member = planner || (merged && (game->coalition >> i & 1));
        const int decider = member && bloc >= 0 ? bloc : model->players++;
        bloc = member ? decider : bloc;
        model->decider[i] = decider;
        model->stake[i] = planner && !game_setting_uniform(game, SETTING_WEIGHTS)
                              ? game->players * game_weight(game, i)
                              : 1;
        model->discounts[decider] = game->setting[SETTING_DISCOUNT][i];
        model->discount = fmin(model->discount, model->discounts[decider]);
    }
    model->leader = game_concept(game)->has_leader && model->players > 1
                        ? model->decider[game_leader(game)]
                        : -1;
    for (int c = 0; c < game->controls; c++)
        model->owner[c] = model->decider[game->owner[c]];
}

void model_outline(const Game *game, bool merged, Model *outline) {
    *outline = (Model){
        .states = game->states,
        .controls = game->controls,

        .parties = game->players,
        .state_name = game->state_name,
        .party_name = game->player_name,

        .end_time = game_has_end(game) ? game_setting(game, SETTING_END_TIME) : INFINITY,
        .step = fmax(game_step(game), 0),
        .regimes = max_int(game->formulas.regimes, 1),
        .regime_name = game->formulas.regime_name,
        .box.dims = game->states,
    };
    choose_deciders(game, merged, outline);
    for (int k = 0; k < game->states; k++) {
        outline->initial[k] = game_initial(game, k);
        outline->box.end_below[k] = -INFINITY;
        outline->box.end_above[k] = INFINITY;
    }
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

Model *model_create(const Game *game, bool merged, Error *error) {
    Model outline;
    if (!game_check_complete(game, error))
        return NULL;
    model_outline(game, merged, &outline);
    return (game->has_formulas ? formulas_create : pollution_create)(game, &outline, error);
}
