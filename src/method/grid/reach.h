/* Places a lattice's box where the state goes, by trials on the coarsest lattice. */
#pragma once

#include "method/faces.h"

int coarsest_cells(const Model *model);

/* A Method's `begin` and `resume`. */
void reach_begin(const Inquiry *inquiry, Trial *trial);
void reach_resume(const Inquiry *inquiry, const Trial *from, Trial *trial);

/* Only several players' rules owe anything to a face that no path meets. */
Faces reach_faces_leaking(const Rules *rules);
/* The faces that leak, or that the paths from the start and the points come near, or that chance
 * reaches often enough to matter. `exposure` is the sum of those chances, as in appraise.h. */
Faces reach_faces_felt(const Inquiry *inquiry, const Rules *rules, double *exposure);
