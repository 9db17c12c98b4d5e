/* What a method finds: each control as a function of the state, or of time. Each kind of rules is
 * one file with a RulesOps; other code asks what rules can do, not which kind they are. */
#pragma once

#include "bellman/stage.h"

typedef struct Rules Rules;

/* One thread's workspace for evaluating rules. */
typedef struct {
    const Rules *rules;
    Stage stage;
    Lanes time, regime; /* of each lane, for rules that depend on them; both start at 0 */
    Lanes *z;
    double *moment, moment_time; /* the values and any table, as last interpolated in time */
    int warm;                    /* lanes whose last controls can start the next search */
} Policy;

typedef struct {
    void (*prepare)(Policy *policy, Pool *pool); /* optional */
    void (*controls)(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u);

    /* These two serve where the rules hold values. */
    void (*value)(Policy *policy, int player, int count, const Lanes *x, double *value);
    /* At the LANES points at->x, each player's Bellman residual; NaN where the stage has no
     * equilibrium. Returns whether a control was held at a bound. */
    bool (*residual)(Policy *policy, Batch *at, Lanes *residual);

    bool tabulated;      /* they may jump within a cell, and their values are only of first order */
    bool follows_time;   /* and so holds from one initial state only */
    bool ignores_bounds; /* and so holds only while they are slack */
} RulesOps;

enum { MAX_COURSES = 8 };

/* Where one open-loop equilibrium leads, how it starts, and what it is worth. */
typedef struct {
    double rest[MAX_DIMS], control[MAX_DIMS], welfare[MAX_DIMS];
    double error; /* relative */
} Course;

/* Read-only once made; evaluate them through a Policy. */
struct Rules {
    const RulesOps *ops;
    const Model *model; /* of those who decide: under cooperation, the planner's */
    double step;
    int valued; /* how many values they hold: none, the planner's, or each player's */

    /* Affine: u = gain z for z = (x, 1), and the values are z' quadratic z. */
    double *gain, *quadratic;

    /* From values: controls solve the stage game, on the box of `space` only. The constant `level`
     * is large, so it is kept apart. */
    Space *space;
    double *coefficients, level[MAX_DIMS]; /* [player][regime][coefficient] */
    Outcomes outcomes;                     /* of the shocks, that the stage game averages over */
    /* With an end: those and any table at each of `moments` times, latest first, each after its
     * time; and in continuous time, optionally, how the coefficients change at time 0. */
    int moments, room;
    double *history, *opening_change;

    /* A table has the same, and control[c][regime][node].
     * Schedule: control[knot * controls + c]. After the last knot the state rests at `rest`. */
    int knots;
    double *time, *control, rest[MAX_DIMS];
    /* A planned schedule also has the states and each player's value at its knots. Round-off would
     * carry a simulation away from the plan where the motion is unstable by itself; `steering`, a
     * controls x states matrix at each knot, holds it there until schedule_commit. */
    double *state, *worth, *steering;
    int courses; /* the equilibria that were found from its first state, its own first */
    Course *course;
    bool indeterminate; /* a continuum of others lies beside its own */

    /* Under chance a planner's rules cannot be valued along one path, so these hold the value of
     * each of the game's own players under them, unless `valued` already does. Owned; otherwise
     * NULL. */
    Rules *valuation;

    Pool pool;
};

/* Each returns NULL when out of memory. The rules own the space, even then. */
Rules *rules_affine(const Model *model, double step, bool with_values);
Rules *rules_value(const Model *model, double step, Space *space, int quadrature);
Rules *rules_table(const Model *model, double step, Space *lattice);
Rules *rules_schedule(const Model *model, double step, int knots);
Rules *rules_planned(const Model *model, double step, int knots);
/* Leaves controls that depend on time alone, as a deviator must find them. */
void schedule_commit(Rules *schedule);
/* Interpolates a table with `columns` numbers a knot, such as the schedule's states. */
void schedule_sample(const Rules *schedule, const double *table, int columns, double time,
                     double *out);
void rules_destroy(Rules *rules);

/* Records `coefficients`, and a table's `control`, as those of a time earlier than any so far. With
 * a step, the controls of a time go with the values of that time. False when out of memory. */
bool rules_add_knot(Rules *rules, double time);

/* Whether the rules know the value of each of the game's own players. */
bool rules_have_values(const Rules *rules);

/* The stage game under values on a grid. */
void rules_stage(const Rules *rules, Stage *stage, Pool *pool);

void policy_init(Policy *policy, const Rules *rules, Pool *pool);

/* `time`, unless NULL, becomes the policy's. */
static inline void policy_controls(Policy *policy, int count, const double *time, const Lanes *x,
                                   Lanes *u) {
    for (int j = 0; time && j < count; j++)
        policy->time[j] = time[j];
    policy->rules->ops->controls(policy, count, time, x, u);
}

/* `player` is below `valued`. It is discounted to the policy's time. */
static inline void policy_value(Policy *policy, int player, int count, const Lanes *x,
                                double *value) {
    policy->rules->ops->value(policy, player, count, x, value);
}

/* For the implementations: zeroed rules, or NULL. */
Rules *rules_allocate(const RulesOps *ops, const Model *model, double step);
/* Returns the rules, or destroys them and returns NULL if any allocation failed. */
Rules *rules_checked(Rules *rules);
