/* Reads the matrices of a linear-quadratic game off its compiled formulas. */
#pragma once

#include "game/expression.h"
#include "model/model.h"

typedef struct {
    const Graph *graph;
    const int *order;
    int length;
    const int *rate, *payoff; /* terms, by channel and by player; no rates at the end */
    const int *noise;         /* by state; negative for none */
    int shocks;               /* the game's own, without those that stand for noise */
} FormTerms;

/* A ModelOps' `read_form`. */
void form_read_terms(const Model *model, const FormTerms *terms, FormRequest request,
                     ChanceForm *out);
