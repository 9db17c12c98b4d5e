/* Keeps a simulation on a planned schedule. */
#pragma once

#include "method/open_loop/conditions.h"

/* Sets the schedule's `steering`, unless the motion is stable by itself all along. False when out
 * of memory. */
bool steering_attach(Conditions *conditions, Rules *schedule);
