/* Seeded nonlinear games whose equilibrium has a closed form, on the boxes that people type. */
#pragma once

#include "support/games.h"

enum { KNOWN_POINTS = 3 }; /* the first is the initial state */
enum { KNOWN_STATES = 3, KNOWN_PLAYERS = 3, KNOWN_CONTROLS = 4 };

/* The first FAMILIES have neither an end nor chance. The mixed ones follow them. */
enum { FAMILIES = 7, MIXED_FAMILIES = 4, ALL_FAMILIES = FAMILIES + MIXED_FAMILIES };

/* Ways to type one game, none of which may change its answer. */
typedef enum {
    TYPING_SEEDED, /* whichever of the others the seed draws */
    TYPING_PLAIN,
    TYPING_UNITS, /* other ones for the first state, the controls and the payoffs */
    TYPING_ORIGIN,
    TYPING_IDLE_STATE,
    TYPING_WIDE,
    TYPING_NARROW,
    TYPING_FROM_ZERO,
    TYPING_FROM_EDGE, /* of the states that can be reached; from 0 if they have none */
    TYPING_COUNT
} Typing;
extern const char *const TYPING_NAMES[TYPING_COUNT];

/* Every figure is in the units and from the origin of the text. */
typedef struct {
    const char *family;
    char yaml[4096];
    int states;
    double steady_state[KNOWN_STATES]; /* the first is NaN if there is none */
    double welfare[KNOWN_PLAYERS];
    double time;                            /* when the points are meant */
    int regime;                             /* and in which regime */
    double at[KNOWN_STATES * KNOWN_POINTS]; /* [point * states + k] */
    double control[KNOWN_POINTS][KNOWN_CONTROLS], value[KNOWN_POINTS][KNOWN_PLAYERS];
} KnownGame;

const char *family_name(int family);
void known_game(int family, uint64_t seed, KnownGame *out);
void known_game_typed(int family, uint64_t seed, Typing typing, KnownGame *out);
/* NULL if it does not converge. Release it. */
Solution *known_game_solve(const KnownGame *known);
/* Relative to the steady state's own size, and to the largest control or value among the points,
 * with welfare as one more value. Infinite where the solution lacks a figure. */
Errors known_game_errors(const KnownGame *known, const Solution *solution);
/* Whether each true error is within three times its claim, or 1e-7. */
bool claims_hold(Errors claimed, Errors actual);
