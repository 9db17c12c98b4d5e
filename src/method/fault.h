/* Why rules do not hold along an orbit, in words. */
#pragma once

#include "method/method.h"
#include "simulate/orbit.h"

/* Ends the attempt if the orbit met a fault, or went where the plan's method never looked. */
void fault_report(const Model *model, const Plan *plan, const Orbit *orbit, const Monitor *monitor,
                  Attempt *attempt);

/* A discrete game makes no sense if transport and decay overshoot at every step, so that ends the
 * attempt. */
bool step_is_stable(const Model *model, double step, Attempt *attempt);
