/* A method is one constant object. The driver, the planner, the reports and the screen ask it what
 * it can do, and name none. */
#pragma once

#include "method/source.h"

typedef struct {
    const Model *model;    /* with the game's own players */
    const Model *deciders; /* the same, or the planner's */
    const double *initial; /* for rules that hold from one state only */
    const Rung *rungs;     /* for a method that needs a start: tried until one converges */
    int rung_count;
    const Monitor *monitor;
    double time; /* at which `initial` holds, in a game with an end */
} Problem;

#define USUAL_TOLERANCE 1e-9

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

    /* In the order in which they are measured; then NULL. */
    const ErrorSource *const *sources;
    double tolerance; /* unless one is given */

    /* Its grids, if it has any. */
    const Setting *fineness;
    void (*first_grid)(const Model *model, Plan *plan);
    void (*cost)(const Model *model, Plan *plan); /* sets `nodes` and `bytes` */
    Space *(*space)(const Plan *plan);
    /* Of a solve from a nearby one: see work.h. Only its ratios need be accurate. */
    double (*work)(const Model *model, const Plan *plan);
    /* Places the box and finds a first solution, from the trial's plan. */
    void (*begin)(const Inquiry *inquiry, Trial *trial);
    /* Solves the trial's plan, which a source has adjusted from that of `from`. */
    void (*resume)(const Inquiry *inquiry, const Trial *from, Trial *trial);
    const char *kink_caveat; /* optional: a warning for rules that meet a bound */

    /* It takes the games that polynomials cannot, and finds a global optimum. */
    bool follows_kinks;
    /* Optional. Whether it is so slow on this game that any usable answer is preferred. */
    bool (*is_last_resort)(const Model *model, const Plan *plan);
    /* It sweeps over tabulated controls, from nothing: slow, and under the `stop` rule. */
    bool sweeps;
    const Method *scout; /* suggests its degree and its controls' range, and does second solves */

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

static inline bool plan_stops_early(const Plan *plan) {
    return plan->stop == STOP_PAPER && plan->method->sweeps;
}
