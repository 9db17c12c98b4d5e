/* What a solve on a grid costs, counted and never timed, so that results repeat. The unit is about
 * a second of one core. */
#pragma once

#include "game/game.h"
#include "method/plan.h"

/* Of so many Newton steps with so many products by the Jacobian among them. */
double work_of(const Model *model, const Plan *plan, long steps, long products);
/* Of following the plan's rules along a path of so many samples. */
double work_of_path(const Model *model, const Plan *plan, int samples);

/* A leader's search makes a solve so many times as dear; more, if it displaces a closed form. */
double leader_cost(const Model *model, double step);

/* What a solve is likely to take, before it starts. Zeros where there is no telling. */
typedef struct {
    double work;
    double sweeps; /* of a method that sweeps; good to a small factor, as kinks change the rate */
} Forecast;

Forecast work_forecast(const Game *game, const Plan *plan);
