/* The Bellman equations have no boundary conditions, so they fix an answer only on a box that
 * information leaves and never enters. It travels against the characteristics: the drift for one
 * player, and for several the eigenvalues of the drift plus their responses to each other. Through
 * a face that leaks, a game has a continuum of smooth solutions, all with tiny residuals. */
#pragma once

#include "rules/rules.h"

typedef struct {
    bool lower[MAX_DIMS], upper[MAX_DIMS];
    bool any;
} Leaks;

/* At the middle of each face of the rules' box. */
Leaks faces_leaking(const Rules *rules);
Leaks faces_all(int dims);
/* Moves those faces out, as far as the model is defined and never past zero. Returns whether any
 * moved. */
bool faces_widen(const Model *model, const Leaks *leaks, Box *box);
