/* The errors of a lattice. Its steps back from an end and its sums over the shocks grow finer with
 * its cells, so they count as the grid's. */
#pragma once

#include "method/source.h"

extern const ErrorSource *const LATTICE_SOURCES[];
