/* Whether a smooth answer for one decision maker is sure to be the best. */
#pragma once

#include "simulate/orbit.h"

/* Arrow's condition: under the marginal values along the path, the maximised Hamiltonian is concave
 * in the states. It is sampled on a box wider than the one solved on. */
bool path_is_surely_optimal(Flow *flow, const Orbit *orbit);
