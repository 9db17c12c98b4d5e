/* One solve on one plan, among the several that an answer takes. */
#pragma once

#include "method/exact/exposure.h"
#include "method/exact/guide.h"
#include "method/plan.h"
#include "rules/residual.h"

typedef enum {
    START_ZERO,  /* nobody looks ahead */
    START_RULES, /* from other rules' values */
    START_STILL, /* from values under which the players hold each state still */
    START_EVEN,  /* from values with one slope along each axis: the median of those */
} StartKind;

/* One rung of the ladder of ever more cautious ways to solve. */
typedef struct {
    StartKind start;
    const Rules *rules;
    bool continuation; /* pseudo-transient, instead of a line search */
    double damping;    /* nu */
} Rung;

enum { MAX_RUNGS = 8 };

typedef struct {
    int count;
    Rung rung[MAX_RUNGS];
} Ladder;

/* Over all trials so far. */
typedef struct {
    long iterations, products;
    double work; /* see work.h */
} Effort;

/* What is to be solved, and asked about. */
typedef struct {
    const Model *model;    /* with the game's own players */
    const Model *deciders; /* the same, or the planner's */
    const Monitor *monitor;
    Effort *effort;
    const Attempt *warm;  /* optional: a converged solve of a similar game */
    const double *points; /* [i * states + k] */
    int point_count;
    double time; /* of the points */
    int regime;
    bool has_usable; /* answer, from an earlier method */
    bool measures;   /* the solve serves only to measure another's error */
} Inquiry;

/* The states that paths start from: the initial one at 0, and then the points. */
static inline const double *inquiry_start(const Inquiry *inquiry, int index) {
    return index ? inquiry->points + (index - 1) * inquiry->model->states : inquiry->model->initial;
}

/* The least box that holds them all. */
Box inquiry_span(const Inquiry *inquiry);

typedef struct {
    Plan plan;
    Attempt attempt;
    Residuals off_grid; /* `worst` is infinite unless it converged on a grid */
    bool leaks;         /* so the equations may not fix the answer: see faces.h */
    bool narrowed;      /* to the part of the typed box that is asked about */
    ActiveRest active;
    Exposure exposure; /* of rules that ignore bounds */
} Trial;

/* Solves the trial's plan, from the first rung that converges. */
void trial_run(const Inquiry *inquiry, const Ladder *ladder, Trial *trial);
/* Makes the better of two trials `kept`, and destroys the other's rules. */
void trial_choose(Trial *kept, Trial *rival, bool rival_wins);

/* Adds rungs that start from the attempt, if it converged on a game of the same shape. */
void ladder_add_warm(Ladder *ladder, const Model *model, const Attempt *near);
/* Adds rungs that start from zero, with ever stronger damping from `least`. */
void ladder_add_damped(Ladder *ladder, double least);

/* Failures that another grid or start might cure. */
static inline bool worth_retrying(const Attempt *attempt) {
    return attempt->outcome == OUTCOME_DIVERGED || attempt->outcome == OUTCOME_NO_MAXIMUM;
}
