/* Boxes to solve on. The one that was typed is only a hint. */
#pragma once

#include "method/faces.h"

/* Moves those faces out by a share of the box's width, as far as the model is defined, and never
 * past a wall or an end of the domain. Returns whether any moved. */
bool layout_widen(const Model *model, const Faces *faces, double share, Box *box);

/* Lays out by its logarithm or logit each state whose domain has an end, if its box spans more than
 * the factor `span` from there, or reaches an end that is singular: where the model is undefined,
 * or a control must vanish and its payoff is wild. Returns whether any is. */
bool layout_from_ends(const Inquiry *inquiry, double span, Box *box);

/* Draws the faces in, to leave that share of their distance from the states asked about. */
void layout_narrow(const Inquiry *inquiry, double share, Box *box);

/* For a value that is linear in the logarithm or a power of each state's distance from its one end,
 * as in games that look alike at every scale. False if no state has such an end. */
bool layout_homogeneous(const Model *model, Box *box);
