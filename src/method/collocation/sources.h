/* The errors of a series on a box. */
#pragma once

#include "method/source.h"

extern const ErrorSource SERIES_SOURCE, SERIES_BOX_SOURCE;
extern const ErrorSource *const COLLOCATION_SOURCES[];
