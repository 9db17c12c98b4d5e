/* What a game of formulas must have before it can be solved. One that lacks something can still be
 * edited and saved, and is loaded with Overrides.half_built. */
#pragma once

#include "game/game.h"

typedef enum {
    USES_ANYTHING,
    USES_NO_SHOCKS,
    USES_MIN,
    USES_MAX,
    USES_STATES,
    USES_CONSTANTS
} Uses;

/* Whether a formula uses only what it may. USES_STATES is for a terminal payoff. */
bool formula_check_uses(const Game *game, const char *text, Uses uses, Error *error);

/* The error lists the parts that are missing. */
bool game_check_parts(const Game *game, Error *error);
/* The same; then it names the first faulty formula. */
bool game_check_complete(const Game *game, Error *error);

/* "rate" or "next", and "payoff" or "cost". */
static inline const char *game_rate_key(const Game *game, int state) {
    return game->formulas.is_next[state] ? "next" : "rate";
}

static inline const char *game_payoff_key(const Game *game, int player) {
    return game->formulas.is_cost[player] ? "cost" : "payoff";
}
