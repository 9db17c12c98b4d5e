/* A linear-quadratic stand-in for a pollution game: it says where to put the box, and where
 * Newton's method should start. */
#pragma once

#include "rules/attempt.h"

/* A linear-quadratic game's steady state, were the regions that are silent there silent everywhere,
 * and the others free of their bound. The further the kinks are from it, the better it holds. */
typedef struct {
    bool sought; /* the game is of that kind */
    bool found;  /* each region does at rest what it would like to */
    int silent;  /* how many regions */
    double state[MAX_DIMS];
    /* How near the wish of an emitting region, and of a silent one, comes to 0, over its benefit.
     */
    double emitting_clearance, silent_clearance;
} ActiveRest;

typedef struct {
    Rules *rules; /* NULL if the stand-in could not be solved */
    double rest[MAX_DIMS];
    bool kinked; /* some region stops emitting at rest */
    ActiveRest active;
} Guide;

/* Ends the attempt only when cancelled or out of memory. */
void guide_make(Guide *guide, const Model *model, double step, const Monitor *monitor,
                Attempt *attempt);
void guide_finish(Guide *guide);

/* How far, as a share, the equilibrium's steady state may be from this one. */
double active_rest_doubt(const ActiveRest *active, const Model *model);

/* A tight box that holds the rest state and reaches `reach`, keeping any stock_max that was given.
 */
Box guide_box(const Guide *guide, const Model *model, const double *reach);
/* Raises the box's automatic faces until transport no longer carries the stock out through them. */
void guide_close_box(const Guide *guide, const Model *model, Box *box);
