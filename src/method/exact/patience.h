/* Each player discounts at a rate of their own. */
#pragma once

#include "model/model.h"

/* The weight of the player's value one step on. */
static inline double patience_delta(const Model *model, int player, double step) {
    return 1 - model->discounts[player] * step;
}

/* How many players in a row, from `first`, share a discount, and so a Lyapunov equation. */
static inline int patience_run(const Model *model, int first) {
    int count = 1;
    while (first + count < model->players &&
           model->discounts[first + count] == model->discounts[first])
        count++;
    return count;
}
