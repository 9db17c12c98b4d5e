/* What a player could gain by leaving the rules while the others keep to them. The player's own
 * path is optimised directly; no value function has a say. */
#pragma once

#include "simulate/orbit.h"

typedef struct {
    /* The rise in welfare, times the discount rate (if that is 0, the rate at which the path
     * settles; with an end, over the discounted time), relative to the payoff scale. A simulated
     * path attains it, so it is a lower bound. NaN where the game is too stiff to follow, or sample
     * paths go where it is undefined. */
    double gain;
    bool detour;     /* it heads for another steady state */
    bool leaves_box; /* that the rules were solved on */
    bool
        unanswered; /* the followers' response to it could not be found, so the gain says nothing */
    double error;   /* the standard error of a gain that was sampled; else 0 */
} Deviation;

/* best[player] for each player of the rules' model. `orbit` is the undisturbed one. Returns false
 * when out of memory. */
bool deviations_find(const Rules *rules, const Orbit *orbit, const Monitor *monitor,
                     Deviation *best);
