/* Every player's Bellman equation at the nodes of a lattice, in one of two schemes. */
#pragma once

#include "bellman/leader.h"
#include "method/grid/chain.h"
#include "method/method.h"
#include "numeric/block_matrix.h"

typedef struct Mesh Mesh;

typedef struct {
    Stage stage; /* holds a patch's states and last controls */
    Lanes *weight;
    LeaderView view;
    int first; /* site */
} Patch;

/* Chooses the controls of a patch's nodes, and writes their residuals and rows of the Jacobian.
 * Returns a lane in which it found no controls, or -1. */
typedef int Scheme(Mesh *mesh, Patch *patch);

/* For several players: central differences, with a noise that vanishes with the spacing. */
Scheme viscous_scheme;
/* For one decision maker: the best control by a global search, on upwind differences. */
Scheme upwind_scheme;

struct Mesh {
    const Model *model;
    const Space *space;
    const Monitor *monitor;
    Scheme *scheme;
    double step;
    double viscosity;    /* a multiple of the usual */
    bool keeps_controls; /* the upwind scheme only evaluates them */
    int threads;
    Patch *patch; /* by thread */

    Chain chain;
    size_t sites;              /* the nodes of each regime in turn */
    double *values, *controls; /* [player or control][site] */

    /* With an end. An implicit step back in time adds inertia (later - values) to the residual. */
    double time, inertia;
    const double *later;

    /* Of the last evaluation, [site * players + player]. Adding a constant to a value only shifts
     * its residual, so that is taken relative to the one at `anchor`, which gives the level. */
    double *residual; /* divided by `scale` */
    double *scale;
    int anchor;
    double at_anchor[MAX_DIMS], largest[MAX_DIMS], norm;
    double gain;  /* what a better control added at the anchor, which that would hide */
    int unsolved; /* a site, or -1 */
    BlockMatrix jacobian;
    double work; /* of all evaluations, as in method/work.h */
};

/* Works on the values and controls of tabulated rules. */
void mesh_init(Mesh *mesh, Rules *rules, const Monitor *monitor, Pool *pool);
/* Returns the norm, or NaN on failure. */
double mesh_evaluate(Mesh *mesh);
/* Blocks in a row of the Jacobian. */
int mesh_row_width(const Model *model, double step, int cells);

/* For the schemes. */

/* Adds the derivative of bellman_apply for a stencil, which gains the node itself, to its row. */
void mesh_add_transport(Mesh *mesh, int node, const double *rate, Stencil *stencil);
/* How fast a state may leave through a face that holds it. A stock that runs down for ever cannot
 * be stopped at the bottom of its axis, so it is let out as fast as the future fades. */
double mesh_allowed_outflow(const Mesh *mesh, int axis, bool upper);
