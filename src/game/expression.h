/* Formulas as one graph of operations, in which equal subexpressions are shared. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/limits.h"

typedef enum {
    OP_NUMBER,
    OP_STATE,
    OP_CONTROL,
    OP_ADD, /* two operands from here */
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_MIN,
    OP_MAX,
    OP_NEGATE, /* one operand from here */
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ATAN,
    OP_TANH,
    OP_SQRT, /* cheap from here */
    OP_ABS,
    OP_SIGN,
} Operation;

typedef struct {
    Operation operation;
    int left, right;   /* earlier terms; for a state or control, `left` is its index */
    double number;     /* of OP_NUMBER */
    uint64_t controls; /* a bit for each control that the term depends on */
} Term;

enum { MAX_TERMS = 16384, TERM_SLOTS = 2 * MAX_TERMS };

typedef struct {
    int count;
    bool full; /* some term did not fit, and results since are meaningless */
    Term term[MAX_TERMS];
    short slot[TERM_SLOTS]; /* a hash table of term numbers plus one */
} Graph;

/* Start from a zeroed graph. Each returns a term's number, folding what is constant. */
int graph_number(Graph *graph, double number);
int graph_variable(Graph *graph, Operation kind, int index);
int graph_apply(Graph *graph, Operation operation, int left, int right);

/* derivative[t] = d term t / d control, for each t < terms. */
void graph_differentiate(Graph *graph, int terms, int control, int *derivative);

/* The same in a state. */
void graph_differentiate_state(Graph *graph, int terms, int state, int *derivative);

/* Lists the terms that the `roots` need, in order of evaluation; returns how many. */
int graph_schedule(const Graph *graph, const int *roots, int count, int *order);
/* values[t] for each listed term t. Reads the graph only, so threads may share it. `values` starts
 * as zeros, and serves one graph. */
void graph_evaluate(const Graph *graph, const int *order, int length, int count, const Lanes *x,
                    const Lanes *u, Lanes *values);
