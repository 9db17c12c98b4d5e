/* The figures that converged rules lead to, from the initial state and from each point. */
#pragma once

#include "method/exact/exposure.h"
#include "simulate/orbit.h"
#include "solve/search.h"
#include "solve/verdict.h"

typedef struct {
    double state[MAX_DIMS], control[MAX_DIMS], value[MAX_DIMS];
} Point;

typedef struct {
    const Model *model; /* with the game's own players */
    GridProblem grid;
    const Point *points;
    int point_count;
    bool quick;
    double time; /* of the points */
    int regime;
} Inquiry;

enum { TRAIL_BATCHES = 4 };

/* One starting state, and samples of the path from it. */
typedef struct {
    Point point;
    char fault[MESSAGE_SIZE]; /* why its figures are NaN, or "" */
    double integration_error; /* where its values are simulated */
    int batches;
    Lanes *x;      /* [batch * states + k] */
    Lanes *weight; /* [party * TRAIL_BATCHES + batch]: of each sample in a discounted integral */
} Trail;

typedef struct {
    Trial trial; /* its attempt ends if the rules do not hold from the initial state */
    int trails;
    Trail *trail; /* the initial state's, then the points' */
    Flow flow;
    Orbit orbit; /* from the initial state */
    bool kinked;
    Errors errors;
    Exposure exposure; /* of rules that ignore bounds */
    Sensitivity sensitivity;
    Point size, among_points;
    Pool pool;
} Answer;

/* Gives a planner's rules their `valuation`, where chance calls for one. */
void trial_value_players(Trial *trial, const Inquiry *inquiry);
/* Takes over the trial and, if it converged, follows its rules. */
void answer_follow(Answer *answer, const Trial *trial, const Inquiry *inquiry);
void answer_finish(Answer *answer);

/* Where a bound binds on the path of a game with several players and states, the limit of vanishing
 * noise itself depends a little on the box, which no finer grid shows. Raises the errors to that.
 */
void answer_allow_for_box(Answer *answer);

/* What errors are relative to: on the path from the initial state, and among the points. */
void answer_sizes(const Answer *answer, const Model *model, Point *size, Point *among_points);

/* What rules that hold values say along a trail. */
typedef struct {
    Lanes *control;                 /* [batch * controls + c]; the caller provides the room */
    double value[MAX_DIMS];         /* by decider */
    double residual, last_residual; /* the largest, and that at the end, over the payoff's scale */
    bool binds;
} Reading;

/* A value function is off from the welfare that its rules yield by the discounted integral of its
 * residual along the path. The reading's values have that added. */
void trail_read(const Trail *trail, Policy *policy, Batch *at, Reading *out);
