/* Seeded nonlinear games whose equilibrium has a closed form, on the boxes that people type. */
#pragma once

#include "support/games.h"

enum { KNOWN_POINTS = 3 }; /* the first is the initial state */

typedef struct {
    const char *family;
    char yaml[1400];
    int states;
    double lower; /* of the first state */
    double shift; /* the formulas' first state is so much less than that of the figures here */
    double steady_state[2];
    double at[2 * KNOWN_POINTS]; /* [point * states + k] */
    double control[KNOWN_POINTS][3], value[KNOWN_POINTS][3];
} KnownGame;

enum { FAMILIES = 7 };

void known_game(int family, uint64_t seed, KnownGame *out);
/* NULL if it does not converge. Release it. */
Solution *known_game_solve(const KnownGame *known);
/* Relative to the steady state's own size, and to the largest control or value among the points. */
Errors known_game_errors(const KnownGame *known, const Solution *solution);
/* Whether each true error is within three times its claim, or 1e-7. */
bool claims_hold(Errors claimed, Errors actual);
