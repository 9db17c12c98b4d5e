/* The coupled Riccati equations with an end, noise, shocks and regimes. With z = (x, 1), values
 * z' P z, hazards l and loadings n, a player's values grow as the game lengthens at the rate
 *
 *     payoff + delta (g' Q (2 z + h g) + sum of n' Q n + z' J z) - rho z' P z,
 *
 * where g = (rate, 0), J = sum of l (P_other - P), and Q = P + h J is the mean next value.
 * Values are [holder][regime]: each of the game's own players, and then any who stands for several.
 */
#pragma once

#include "method/exact/stage_game.h"

typedef struct {
    const Model *model, *deciders;
    double step;
    bool looks_ahead;
    int quadrature, order, holders;
    size_t square, size;  /* entries of one matrix, and of all */
    int merged;           /* the decider who stands for several players, or -1 */
    int holder[MAX_DIMS]; /* of each decider's values */
    ChanceForm form[MAX_REGIMES], merged_form[MAX_REGIMES];

    /* At the values last evaluated. */
    double *gain; /* [regime][control]; the caller's */
    bool no_stage, starved;
    StageGame stage;

    double *jump, *next, *closed, *turned, *work[2];
} Recursion;

/* The caller has set the fields up to `quadrature`, and `gain`. */
void recursion_init(Recursion *recursion, Pool *pool);
void recursion_finish(Recursion *recursion);

/* These two set `starved` when out of memory. */
void recursion_terminal(Recursion *recursion, double *values);
/* Chooses the rules of `time`, from the values one step later. False if there are none. */
bool recursion_rate(Recursion *recursion, double time, const double *values, double *rate);

/* Only sets one regime's `stage`, rule and `closed` loop, from the same values. */
bool recursion_choose(Recursion *recursion, double time, int regime, const double *values);

/* The typical size of a holder's payoff. */
double recursion_scale(const Recursion *recursion, int holder);
/* What an error in each entry of the values is relative to. */
void recursion_sizes(const Recursion *recursion, const double *values, double *sizes);

/* out = `rows` of coefficients of w = (z, u), as those of z under the rule u = gain z. */
void rows_under_rule(const Model *model, int rows, const double *in, const double *gain,
                     double *out);
/* out += weight a b', for vectors of `order` entries. */
void add_outer_product(int order, double weight, const double *a, const double *b, double *out);
/* The first loading that shares the source of the given one. */
int first_of_source(const ChanceForm *form, int loading);
