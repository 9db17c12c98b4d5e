/* The solver settings with every `auto` resolved, and what they will cost. */
#pragma once

#include "game/settings.h"
#include "model/model.h"

typedef struct Method Method;
typedef struct ErrorSource ErrorSource;

/* What the user wrote. A number that is left to `auto` is NaN. */
typedef struct {
    const Method *method; /* NULL for auto */
    double degree[MAX_DIMS], control_degree[MAX_DIMS], level, cells, blocks, digits, tolerance;
} Asked;

typedef struct {
    Asked asked;
    const Concept *concept;
    const Method *method;
    double step, tolerance;
    StopRule stop;
    long max_iterations; /* 0: the method's own limit */

    /* For the methods that work on a grid. */
    int degree[MAX_DIMS], control_degree[MAX_DIMS], level, cells, blocks;
    int quadrature;   /* Gauss points for each shock */
    int halvings;     /* of the steps back from an end; negative for longer ones */
    double most_work; /* of one solve, unless 0: see work.h */
    bool smooth;      /* whether values are cubic between a lattice's nodes */
    double nodes, bytes;
    Box box;
    double control_min[MAX_DIMS], control_max[MAX_DIMS]; /* where controls are tabulated */
} Plan;

static inline double given_or(double given, double automatic) {
    return given != given ? automatic : given;
}

/* Below, `model` is that of the deciders; its outline will do. */

/* Sets `nodes` and `bytes`, and returns whether there is that much memory. */
bool plan_fits(const Model *model, Plan *plan);
/* The method's own, or a hundredth of the error that is demanded if that is less. */
double plan_automatic_tolerance(const Plan *plan);
/* Whether the grid's fineness is wholly left to `auto`. */
bool plan_is_automatic(const Model *model, const Plan *plan);
/* The degree, the level or the cells along an axis. */
int plan_fineness(const Plan *plan, int axis);
/* Makes the grid finer by so many notches, or coarser if they are negative, whatever was asked. A
 * notch is a level, or a factor of 1.4 in the degree, or of 2 in the cells. False if there is no
 * such grid, or no memory for it. */
bool plan_rescale(const Model *model, Plan *plan, double notches);
/* Keeps the degrees that were left to `auto` no higher than these. */
void plan_limit_degrees(const Model *model, Plan *plan, const int *highest);

/* For the methods. */

/* An entry by the number of states or controls, from one; 2 beyond the table. */
int by_count(const int table[6], int count);
/* Sets the degrees that were left to `auto`. */
void plan_set_degrees(const Model *model, Plan *plan, int degree);
double plan_tensor_nodes(const Model *model, const Plan *plan);
