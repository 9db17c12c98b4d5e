/* A method is one constant object. The driver, the planner, the reports and the screen ask it what
 * it can do, and name none. */
#pragma once

#include "method/plan.h"
#include "rules/attempt.h"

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

typedef struct {
    const Model *model;    /* with the game's own players */
    const Model *deciders; /* the same, or the planner's */
    const double *initial; /* for rules that hold from one state only */
    const Rung *rungs;     /* for a method that needs a start: tried until one converges */
    int rung_count;
    const Monitor *monitor;
    double time; /* at which `initial` holds, in a game with an end */
} Problem;

struct Method {
    const char *name;

    /* What it can solve. */
    bool (*serves)(const Concept *concept);
    /* Optional. Why it cannot solve this game and what to do instead, or NULL. */
    const char *(*objection)(const Model *model, const Plan *plan);
    /* Optional. Whether `auto` should pass it over, though it could solve the game. */
    bool (*declines)(const Model *model, const Plan *plan);
    double default_step;
    bool needs_step;
    bool may_not_hold; /* `auto` then goes on to the next method */

    /* It takes just the games of commitment that open_loop_is_general names. */
    bool general_open_loop;

    /* Its grids, if it has any. */
    const Setting *fineness;
    void (*first_grid)(const Model *model, Plan *plan);
    void (*cost)(const Model *model, Plan *plan); /* sets `nodes` and `bytes` */
    void (*finer)(const Model *model, Plan *plan), (*coarser)(const Model *model, Plan *plan);
    Space *(*space)(const Plan *plan);
    double cheap_nodes;      /* up to so many, one more solve is no burden */
    const char *kink_caveat; /* optional: a warning for rules that meet a bound */

    /* It is of first order, on lattices that double, and takes the games that polynomials cannot.
     */
    bool follows_kinks;
    /* It sweeps over tabulated controls, from nothing: slow, and under the `stop` rule. */
    bool sweeps;
    const Method *scout; /* suggests its degree and the range of its controls */

    /* On the plan's grid. It may complete the plan. */
    void (*run)(const Problem *problem, Plan *plan, Attempt *attempt);
    /* Optional. Sets the `valuation` of the rules that `run` left in the attempt. */
    void (*value_players)(const Problem *problem, Plan *plan, Attempt *attempt);
};

/* NULL for auto. */
const Method *method_by_id(MethodId id);
MethodId method_id(const Method *method);
/* Every method in turn, those that no file can name last; then NULL. */
const Method *method_at(int index);

static inline bool method_has_grid(const Method *method) {
    return method->fineness != NULL;
}
