/* How likely chance is to carry affine rules past a bound, judged from the mean and covariance of
 * the state in each regime. */
#pragma once

#include "rules/monitor.h"
#include "rules/rules.h"

/* A discounted probability of passing a bound that can be ignored. */
#define NEGLIGIBLE_RISK 1e-5

/* The worst moment so far. */
typedef struct {
    double weight; /* its probability, discounted */
    double probability;
    int culprit;
} Risk;

typedef struct {
    Risk control, wall;
} Exposure;

/* Raises `exposure` to that of play from `state`, under rules from rules_varying. False when out of
 * memory. */
bool exposure_measure(const Rules *rules, const double *state, double time, int regime,
                      const Monitor *monitor, Exposure *exposure);
