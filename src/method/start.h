/* Values to start a solve from. */
#pragma once

#include "method/method.h"

/* values[player][regime][node], at the nodes of a space. Zero where memory runs out. */
void start_values(const Model *model, const Space *space, const Rung *rung, const Monitor *monitor,
                  double *values);
