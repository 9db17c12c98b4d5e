/* A linear-quadratic stand-in for a pollution game: it says where to put the box, and where
 * Newton's method should start. */
#pragma once

#include "rules/attempt.h"

typedef struct {
    Rules *rules; /* NULL if the stand-in could not be solved */
    double rest[MAX_DIMS];
    bool kinked; /* some region stops emitting at rest */
} Guide;

/* Ends the attempt only when cancelled or out of memory. */
void guide_make(Guide *guide, const Model *model, double step, const Monitor *monitor,
                Attempt *attempt);
void guide_finish(Guide *guide);

/* A tight box that holds the rest state and reaches `reach`, keeping any stock_max that was given.
 */
Box guide_box(const Guide *guide, const Model *model, const double *reach);
/* Raises the box's automatic faces until transport no longer carries the stock out through them. */
void guide_close_box(const Guide *guide, const Model *model, Box *box);
