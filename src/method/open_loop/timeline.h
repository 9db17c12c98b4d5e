/* Chooses a track's elements: a first graded set, then finer ones where the path needs them. */
#pragma once

#include "method/open_loop/track.h"

/* From a constant guess at `point`. `error` is relative: the distance from the same problem on
 * elements twice as long. False if no path was found; finish the track's pool either way. */
bool timeline_solve(TrackProblem *problem, double start, const double *point, Track *track,
                    double *error);
