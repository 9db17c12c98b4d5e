/* The Bellman operator and its derivative. With the controls chosen, a player's residual is
 *
 *     payoff + L V,     L V = rate . grad V - rho V            in continuous time,
 *                       L V = (delta V(x + h rate) - V) / h    with a step h.
 *
 * Noise adds half a variance times a second derivative, and a regime a hazard times the difference
 * of two values: in continuous time they are further channels of rate . grad V. With a step,
 * V(x + h rate) and the payoff are means over the shocks and the switches.
 *
 * L is linear, so changing the values by v changes the residual by
 *
 *     L v + sum over controls c of weight_c marginal_c(v),
 *
 * where marginal_c(v) is what v adds to the marginal value of c to its owner, and weight_c is from
 * stage_sensitivity. A new term goes in bellman_apply, and in bellman_marginal if controls move it.
 * A leader makes the sum longer: see leader_view.
 */
#pragma once

#include "model/model.h"

/* Rows of numbers, one entry a point, `stride` apart. */
typedef struct {
    const double *first;
    size_t stride;
} Rows;

static inline Rows lanes_rows(const Lanes *lanes) {
    return (Rows){lanes[0], LANES};
}

/* What the operator reads of one function, at `count` points. */
typedef struct {
    size_t count;
    const double *here;
    const double *ahead; /* at x + h rate; read only with a step */
    Rows slope;          /* by channel; with a step, delta times the gradient at x + h rate */
    double impatience;   /* by how much its discount exceeds the model's least */
} Jet;

static inline double bellman_impatience(const Model *model, int player) {
    return model->discounts[player] - model->discount;
}

/* The weight of the next step's value: to the most patient player, and to a given one. */
static inline double bellman_delta(const Model *model, double step) {
    return 1 - model->discount * step;
}

static inline double bellman_delta_of(const Model *model, int player, double step) {
    return 1 - model->discounts[player] * step;
}

/* out = weight base + L v. `out` may be `base`. */
void bellman_apply(const Model *model, double step, const Jet *v, Rows rate, double weight,
                   const double *base, double *out);
/* Adds marginal_control(v) to `out`. `rate_slope` is by influence. */
void bellman_marginal(const Model *model, int control, const Jet *v, Rows rate_slope, double *out);
