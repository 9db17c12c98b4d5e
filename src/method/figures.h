/* How far the figures of several answers to one inquiry are apart. */
#pragma once

#include "method/answer.h"

/* The size of the weighted sum of the answers' figures, relative to those of the first. A figure
 * that one of them lacks counts as 1. */
Errors figures_combine(int count, Answer *const *answer, const double *weight);

static inline Errors figures_distance(Answer *own, Answer *other) {
    return figures_combine(2, (Answer *[]){own, other}, (const double[]){1, -1});
}
