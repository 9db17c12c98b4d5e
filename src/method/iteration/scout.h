/* A sweep needs a degree, and a bounded range of each control. Where there is no first guess to
 * take them from, a quicker method suggests them; the sweep itself still starts from nothing. */
#pragma once

#include "method/trial.h"

/* A Method's `begin`. */
void scout_and_sweep(const Inquiry *inquiry, Trial *trial);
