/* How trial rules sit in their boxes of states and of controls. */
#pragma once

#include "method/exact/guide.h"
#include "method/plan.h"

/* Moves out each automatic face through which the drift points, since the equations lack a boundary
 * condition there. Returns whether any moved. */
bool enlarge_leaky_faces(const Guide *guide, const Rules *rules, Box *box);
bool path_stays_inside(const Rules *rules, const Monitor *monitor);
/* Where a control has no bound, sets the plan's range well beyond what the rules choose on the box.
 * False when out of memory. */
bool range_around(const Rules *rules, Plan *plan);
/* Raises the automatic faces to where noise seldom carries the stocks. */
void make_room_for_noise(const Guide *guide, const Model *model, Box *box);
