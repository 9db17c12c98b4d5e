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
/* Moves those faces out, as far as the model is defined and never past a wall, nor a positive state
 * past zero. Returns whether any moved. */
bool faces_widen(const Model *model, const Leaks *leaks, Box *box);

/* Lays out by its logarithm each state whose box spans more than the factor `span`, or starts at a
 * singular 0: one where the model is undefined, or where a control must vanish and its payoff is
 * wild. `least` is the least value of each state that is asked about. Returns whether any is. */
bool faces_stretch(const Model *model, double span, const double *least, Box *box);
/* For a box of logarithmic axes alone: lays it out for a value that is linear in its coordinates,
 * as in games that look alike at every scale. False if the box is of another kind. */
bool faces_homogenise(const Model *model, Box *box);
/* Sends the lower face of a logarithmic axis far enough to stand for 0. */
void faces_open_below(int axis, const double *least, Box *box);
