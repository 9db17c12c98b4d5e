/* How long the user will have to wait. */
#pragma once

#include "tui/jobs.h"

/* Seconds, for the running job; NaN while there is no telling. */
double wait_left(const Jobs *jobs);
/* Seconds, for the rest of a running solve or all of one that is due; else NaN. */
double wait_for_solve(const Jobs *jobs);
