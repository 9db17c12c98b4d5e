/* The figures that converged rules lead to, from the initial state and from each point. */
#pragma once

#include "method/method.h"
#include "simulate/orbit.h"

typedef struct {
    double state[MAX_DIMS], control[MAX_DIMS], value[MAX_DIMS];
} Point;

typedef struct {
    Point point;
    char fault[MESSAGE_SIZE]; /* why its figures are NaN, or "" */
    bool integrated;          /* its values are sums along its path */
} Start;

/* Where one source of an answer's error stands. */
typedef enum {
    STANDING_UNMEASURED,
    STANDING_OPEN,      /* measured, and it may be tightened */
    STANDING_FIXED,     /* by a setting */
    STANDING_COSTLY,    /* to tighten */
    STANDING_EXHAUSTED, /* tightening did not help */
    STANDING_UNKNOWN,   /* it could not be measured */
} Standing;

struct Entry {
    Standing standing;
    Errors errors;
    double direct;               /* what the trial showed by itself */
    Answer *tighter, *looser[2]; /* second answers that differ in this source; nearest first */
    int setbacks;                /* tightenings in a row that did not help */
};

struct Answer {
    Trial trial; /* its attempt ends if the rules do not hold from the initial state */
    int starts;
    Start *start; /* the initial state, then the points */
    Flow flow;
    Orbit orbit; /* from the initial state */
    bool kinked;
    Errors residual;          /* the least that its residuals along the paths leave */
    Point size, among_points; /* what errors are relative to */
    Entry ledger[SOURCE_COUNT];
    Answer *earlier; /* of all that were made */
    Pool pool;
};

/* Follows the rules of the answer's trial, if that converged. `near` is optional, and must outlive
 * it. */
void answer_follow(Answer *answer, const Answer *near, const Inquiry *inquiry);
void answer_finish(Answer *answer);

/* How far longer steps along the paths move the integrated figures; 0 if there are none. */
double answer_integration_error(Answer *answer, const Inquiry *inquiry);

/* Whether a steady state, or the state at the end, is among the figures. */
static inline bool answer_has_rest(const Answer *answer) {
    const Model *model = answer->flow.at.model;
    return !model_has_chance(model) && (answer->orbit.settles || model_has_end(model));
}
