/* What a method finds: each control as a function of the state, or of time. */
#pragma once

#include "bellman/stage.h"
#include "rules/monitor.h"

typedef enum { RULES_AFFINE, RULES_VALUE, RULES_SCHEDULE } RulesKind;

/* Read-only once made; evaluate them through a Policy. */
typedef struct {
    RulesKind kind;
    const Model *model; /* of those who decide: under cooperation, the planner's */
    double step;

    /* Affine: u = gain z for z = (x, 1); the game's players have values z' quadratic z, if known.
     */
    double *gain, *quadratic;

    /* Value: controls solve the stage game. The constant `level` is large, so it is kept apart. */
    Space *space;
    double *coefficients, level[MAX_DIMS];

    /* Schedule: control[knot * controls + c]. After the last knot the state rests at `rest`. */
    int knots;
    double *time, *control, rest[MAX_DIMS];

    Pool pool;
} Rules;

/* Each returns NULL when out of memory. The rules own the space, even then. */
Rules *rules_affine(const Model *model, double step, bool with_values);
Rules *rules_value(const Model *model, double step, Space *space);
Rules *rules_schedule(const Model *model, double step, int knots);
void rules_destroy(Rules *rules);

/* How one run of a method went. `rules` may be NULL unless it converged. */
typedef struct {
    Outcome outcome;
    char message[MESSAGE_SIZE]; /* the cause and the remedy, unless it converged */
    Rules *rules;
    long iterations, products;
    double residual[MAX_DIMS];
    double damping;    /* nu, where high modes had to be damped */
    double doubt;      /* an error that a comparison of two degrees showed */
    bool continuation; /* pseudo-transient continuation was used */
    /* Where the game has an exact solution near its steady state, that steady state. */
    bool has_exact_rest;
    double exact_rest[MAX_DIMS];

} Attempt;

void attempt_end(Attempt *attempt, Outcome outcome, const char *format, ...) PRINTF_LIKE(3, 4);
/* These two return whether the attempt has ended. */
bool attempt_cancelled(Attempt *attempt, const Monitor *monitor);
bool attempt_starved(Attempt *attempt, bool out_of_memory);
void attempt_capped(Attempt *attempt, int players);

/* One thread's workspace for evaluating rules. */
typedef struct {
    const Rules *rules;
    Stage stage;
    Lanes *z;
    int warm; /* lanes whose last controls can start the next search */
} Policy;

void policy_init(Policy *policy, const Rules *rules, Pool *pool);
/* Affine rules are not clipped at zero. `time` matters only to a schedule. */
void policy_controls(Policy *policy, int count, const double *time, const Lanes *x, Lanes *u);
/* Whether the rules know the value of each of the game's own players. */
bool rules_have_values(const Rules *rules);
/* For value rules, `player` is one of the model's. */
void policy_value(Policy *policy, int player, int count, const Lanes *x, double *value);
