/* The symbols in which one game is written. They keep clear of the game's own names. */
#pragma once

#include "game/game.h"

enum { MOST_SPELT_OUT = 3 }; /* more states or controls go under an index */

typedef struct {
    char text[NAME_SIZE + 32];
} Symbol;

typedef struct {
    const Game *game;
    double step;
    const char *rate, *noise, *payoff, *terminal, *value, *hamiltonian, *costate, *wiener, *draw;
} Notation;

Notation notation_of(const Game *game, double step);

/* A state or a player of -1 is any one, under the index k or i. */
Symbol state_symbol(const Notation *notation, int state);
Symbol control_symbol(const Notation *notation, int control);
Symbol of_state(const Notation *notation, const char *letter, int state);
Symbol of_player(const Notation *notation, const char *letter, int player);

bool state_is_noisy(const Game *game, int state);
/* Whether anyone is paid at the end. */
bool game_pays_at_end(const Game *game);
/* One of the game's own numbers, or one that follows from them, without the round-off. */
NumberText number_given(double value);
