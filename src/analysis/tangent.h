/* A solved rule to first order: control + slope (x - state), with absolute errors. */
#pragma once

#include "solve/solution.h"

/* Why a control has no tangent, if it has none. */
typedef struct {
    enum { BREAK_NONE, BREAK_CORNER, BREAK_VERTICAL, BREAK_JUMP } kind;
    int state;                  /* along which it was seen */
    double below, above, error; /* the control on either side of a jump */
} Break;

typedef struct {
    bool at_rest;
    double state[MAX_DIMS], state_error[MAX_DIMS];
    double control[MAX_DIMS], control_error[MAX_DIMS];
    double slope[MAX_DIMS][MAX_DIMS];       /* [control][state] */
    double slope_error[MAX_DIMS][MAX_DIMS]; /* infinite where there is no slope to be had */
    Break broken[MAX_DIMS];                 /* by control */
} Tangent;

/* At each time and in each regime. */
bool rule_is_affine(const Solution *solution);

/* These need rules over the state, take them at time 0, and return false when out of memory. */

/* About the origin. */
bool tangent_of_affine(const Solution *solution, int regime, Tangent *tangent);
/* In the first regime, about the steady state if the rules reach it, and else the initial state. */
bool tangent_of_rule(const Solution *solution, Tangent *tangent);
