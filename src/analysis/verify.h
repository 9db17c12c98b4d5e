/* Checks on a solution that do not rely on the equations it was found from. */
#pragma once

#include "analysis/welfare.h"
#include "solve/solution.h"

/* A solution passes if it has some trust, no player can gain this share of its payoff scale, its
 * rules yield the welfare that it claims, and another grid moves the steady state by less than this
 * share of itself. docs/method.md gives the reasons. */
#define GAIN_THRESHOLD 1e-3
#define SENSITIVITY_THRESHOLD 0.1

typedef struct {
    bool cancelled, passed;
    double gain[MAX_DIMS];       /* by player; under cooperation, the planner's */
    bool sampled;                /* under chance: the gains are expected ones, from sample paths */
    double gain_error[MAX_DIMS]; /* their standard errors; 0 unless sampled */
    Yield simulated;             /* the welfare that the rules yield */
    double sensitivity;          /* 0 with no grid; NaN if no other grid converged */
    char compared_with[32];      /* "degree 8", or "" */
    char verdict[MESSAGE_SIZE];  /* one sentence */
} Verification;

/* The solution must have converged. Returns false when out of memory. */
bool verify_solution(const Solution *solution, const Monitor *monitor, Verification *out,
                     Error *error);

/* What the rest do when a leader, or any other player, deviates: a clause. */
const char *verify_reaction(const Solution *solution, bool leads);
