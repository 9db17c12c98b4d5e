/* Deviations into another basin, which no small change of the rule leads to. */
#pragma once

#include "analysis/deviation.h"
#include "analysis/deviator.h"

/* Replaces `best` if one of them gains more. Returns false when out of memory. */
bool detours_try(const Study *study, int player, Deviation *best);
