/* The solver settings with every `auto` resolved, and what they will cost. */
#pragma once

#include "game/settings.h"
#include "model/model.h"

typedef struct Method Method;

/* What the user wrote. A number that is left to `auto` is NaN. */
typedef struct {
    const Method *method; /* NULL for auto */
    double degree[MAX_DIMS], control_degree[MAX_DIMS], level, cells, blocks, digits;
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
    double most_work; /* on a lattice, unless 0: as in Attempt */
    bool smooth;      /* and whether values are cubic between its nodes */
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
/* Each changes only what was left to `auto`, and is false when it can go no further. */
bool plan_refine(const Model *model, Plan *plan);
bool plan_coarsen(const Model *model, Plan *plan);
/* Whether the grid's fineness is wholly left to `auto`. */
bool plan_is_automatic(const Model *model, const Plan *plan);
/* The degree, the level or the cells along an axis. */
int plan_fineness(const Plan *plan, int axis);
/* Multiplies the grid's fineness by `factor`, or changes it by `change` if that is more, whatever
 * was asked. False if there is no such grid. */
bool plan_rescale(const Model *model, Plan *plan, double factor, int change);
/* Keeps the degrees that were left to `auto` no higher than these. */
void plan_limit_degrees(const Model *model, Plan *plan, const int *highest);

/* For the methods. */

/* An entry by the number of states or controls, from one; 2 beyond the table. */
int by_count(const int table[6], int count);
/* Sets the degrees that were left to `auto`. */
void plan_set_degrees(const Model *model, Plan *plan, int degree);
double plan_tensor_nodes(const Model *model, const Plan *plan);
