#include "solve/forecast.h"

#include "method/method.h"
#include "method/work.h"
#include "model/create.h"

Forecast work_forecast(const Game *game, const Plan *plan) {
    enum { SOLVES = 2 }; /* one more judges the first */
    Error ignored;
    if (!method_has_grid(plan->method) || plan->method->follows_kinks || plan->concept->commits)
        return (Forecast){0};
    if (!plan->method->sweeps) {
        Model outline;
        model_outline(game, game_merges_players(game), &outline);
        /* A linear-quadratic game starts from its answer. */
        return (Forecast){SOLVES * (outline.linear_quadratic ? work_of_newton(&outline, plan, 1, 0)
                                                             : work_of_series(&outline, plan))};
    }
    Model *model = model_create(game, game_merges_players(game), &ignored);
    const Forecast forecast =
        model ? (Forecast){work_of_sweeps(model, plan), sweeps_needed(model, plan)} : (Forecast){0};
    model_destroy(model);
    return forecast;
}
