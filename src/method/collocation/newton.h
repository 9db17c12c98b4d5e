/* `newton` and `sparse`: Newton-Krylov on the collocation equations of one grid. */
#pragma once

#include "method/plan.h"
#include "rules/attempt.h"

typedef enum {
    START_ZERO,  /* nobody looks ahead */
    START_RULES, /* from other rules' values */
    START_STILL, /* from values under which the players hold each state still */
} StartKind;

/* One rung of the ladder of ever more cautious ways to solve. */
typedef struct {
    StartKind start;
    const Rules *rules;
    bool continuation; /* pseudo-transient, instead of a line search */
    double damping;    /* nu */
} Rung;

/* Tries the rungs in turn until one converges. */
void newton_solve(const Model *model, const Plan *plan, const Rung *rungs, int count,
                  const Monitor *monitor, Attempt *attempt);
