/* The Bellman equations have no boundary conditions, so they fix an answer only on a box that
 * information leaves and never enters. It travels against the characteristics: the drift for one
 * player, and for several the eigenvalues of the drift plus their responses to each other. Through
 * a face that leaks, a game has a continuum of smooth solutions, all with tiny residuals. */
#pragma once

#include "method/trial.h"

typedef struct {
    bool lower[MAX_DIMS], upper[MAX_DIMS];
    bool any;
} Faces;

Faces faces_all(int dims);
static inline void faces_mark(Faces *faces, int axis, bool upper, bool marked) {
    faces->any |= (upper ? faces->upper : faces->lower)[axis] |= marked;
}

/* At the middle of each face of the rules' box, in every regime. */
Faces faces_leaking(const Rules *rules);

/* The discounted chance that noise or shocks carry the state from where it is asked about to a face
 * of the rules' box, or to a wall beyond it. */
double face_reach(const Inquiry *inquiry, const Rules *rules, int axis, double face);

/* Those through which the paths without chance leave, from the start and the points. `any` is set
 * by any other fault of a path too. */
Faces faces_crossed(const Inquiry *inquiry, const Rules *rules);

static inline bool paths_stay_inside(const Inquiry *inquiry, const Rules *rules) {
    return !faces_crossed(inquiry, rules).any;
}

/* For rules that claim to hold beyond their box: their largest residual far beyond it, over the
 * payoff there, which is the share by which it moves a value. Infinite if a control meets a bound
 * on the way.
 */
double residual_far_out(const Rules *rules);
