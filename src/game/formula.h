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

/* Adds the formula to the graph, with the game's constants as numbers. A bound may not use
 * controls. The error names the column within the formula. */
bool formula_parse(Graph *graph, const Game *game, const char *text, bool is_bound, int *root,
                   Error *error);
/* Parses and discards. */
bool formula_check(const Game *game, const char *text, bool is_bound, Error *error);
/* Whether a well-formed formula has this name in it. */
bool formula_mentions(const char *text, const char *name);
/* Whether a constant, state or control may take this name, given those that the game has. */
bool formula_check_name(const Game *game, const char *name, Error *error);
