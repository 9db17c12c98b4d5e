/* Why rules do not hold along an orbit, in words. */
#pragma once

#include "method/method.h"
#include "simulate/orbit.h"

/* Ends the attempt if the orbit met a fault, or went where the plan's method never looked. */
void fault_report(const Model *model, const Plan *plan, const Orbit *orbit, const Monitor *monitor,
                  Attempt *attempt);
