/* The syntax of formulas. */
#pragma once

#include "game/expression.h"
#include "game/game.h"

enum { MAX_FORMULA_DEPTH = 64 };

/* In a graph, the time, the regime's number and each shock are further states, in this order. */
enum { EXTRA_TIME, EXTRA_REGIME, EXTRA_SHOCKS };

/* 1 in that regime, and 0 in the others. */
int formula_in_regime(Graph *graph, const Game *game, int regime);
/* The value of a formula that uses only constants, and none that a regime changes. */
bool formula_value(const Game *game, const char *text, double *value, Error *error);

/* Its value in one regime (from 1; 0 for the model's own constants), worked out afresh from what
 * was typed. `waits` tells whether it failed for want of a name that is not declared. */
bool formula_value_in(const Game *game, int regime, const char *text, double *value, bool *waits,
                      Error *error);

/* Adds the formula to the graph, with constants as numbers and definitions written out. A bound may
 * not use controls. The error names the column within the formula. */
bool formula_parse(Graph *graph, const Game *game, const char *text, bool is_bound, int *root,
                   Error *error);
/* A state's rate and a player's payoff, even if typed as `next` and `cost`. */
bool formula_parse_rate(Graph *graph, const Game *game, int state, int *root, Error *error);
bool formula_parse_payoff(Graph *graph, const Game *game, int player, int *root, Error *error);
/* Whether it is well formed, whatever its names mean. `unknown` may be NULL; it gets the first name
 * that is not declared, or "". */
bool formula_check_syntax(const Game *game, const char *text, char *unknown, Error *error);
/* 1 for a bound of `inf`, -1 for `-inf`, and else 0. */
int formula_infinity(const Game *game, const char *text);
/* Parses and discards. */
bool formula_check(const Game *game, const char *text, bool is_bound, Error *error);
/* Whether a well-formed formula has this name in it. */
bool formula_mentions(const char *text, const char *name);
/* The same, or in a definition that it uses. */
bool formula_uses(const Game *game, const char *text, const char *name);
/* Whether the game has something of its own by this name. */
bool formula_declares(const Game *game, const char *name);
/* Whether a constant, definition, state or control may take this name, given those that the game
 * has. */
bool formula_check_name(const Game *game, const char *name, Error *error);
