/* What a solve is likely to take, before it starts. */
#pragma once

#include "game/game.h"
#include "method/plan.h"

/* Zeros where there is no telling. */
typedef struct {
    double work;   /* see method/work.h */
    double sweeps; /* of a method that sweeps */
} Forecast;

Forecast work_forecast(const Game *game, const Plan *plan);
