/* Each approximation that a method makes is a source of error. The method says how to measure and
 * to tighten it, and solve/budget.c decides which to tighten. */
#pragma once

#include "method/trial.h"

typedef struct Answer Answer;
typedef struct Entry Entry;

typedef enum {
    SOURCE_GRID,
    SOURCE_BOX,
    SOURCE_QUADRATURE,
    SOURCE_TIME_STEP,
    SOURCE_TOLERANCE,
    SOURCE_SAMPLING,
    SOURCE_COUNT
} SourceKind;

/* Estimated, and relative to the sizes in a Solution. 0 means exact; NaN, that there is no such
 * figure. */
typedef struct {
    double steady_state;
    double control; /* along the path and at the points */
    double welfare; /* and the values at the points */
} Errors;

/* Round-off leaves about this much in any figure that is not exact. */
#define FINEST_CLAIM 3e-11

/* An error is the sum of all the changes that tightening would make. Where nothing shows how fast
 * they fall, that is taken as so many times the first. */
#define USUAL_TAIL 1.5

struct ErrorSource {
    SourceKind kind;
    /* Optional; without it, it always does. */
    bool (*applies)(const Model *model, const Plan *plan);

    /* Optional. Sets the error that the trial shows by itself, and returns whether that is all of
     * it. If not, the rest is found from second solves. */
    bool (*measure)(const Inquiry *inquiry, Trial *trial, double *error);
    /* Optional. Moves a copy of the trial's plan by so many notches, which tighten if positive.
     * False if there is no such plan. */
    bool (*adjust)(const Inquiry *inquiry, const Trial *trial, double notches, Plan *plan);
    /* Optional. One trial's error over another's, where the rate of convergence tells. */
    double (*ratio)(const Trial *own, const Trial *other);
    /* Optional, in place of the usual estimate. Sets the errors from an entry's second answers, and
     * returns whether they are enough. */
    bool (*estimate)(Answer *answer, Entry *entry);
    /* Optional. Corrects the errors by anything else that is known of the answer. */
    void (*review)(const Answer *answer, Errors *errors);
    /* Optional. Improves the figures of the final answer by its second answers. */
    void (*conclude)(Answer *answer, Entry *entry, const Inquiry *inquiry);
    /* Optional. If a setting holds it fixed, what the user can do about that; else NULL. */
    const char *(*fixed_by)(const Model *model, const Plan *plan);

    bool needs_two_looser; /* second answers, so a first is tightened whatever its error */
    bool part_of_grid; /* it is tightened and measured with the grid, whose error bounds its own */
    bool moves_grid;   /* whose error must then be measured afresh */
};

/* The residual at which a solve stopped. */
extern const ErrorSource TOLERANCE_SOURCE;
/* For a schedule, which leaves the error of its knots in its attempt. */
extern const ErrorSource *const TIME_GRID_SOURCES[];
bool source_read_attempt(const Inquiry *inquiry, Trial *trial, double *error);

/* Where a bound binds among several players and states, the solution that grids tend to depends a
 * little on the box. A second solve cannot show that, as its own error is larger; bench/grid.c
 * checks this figure on fine lattices. Elsewhere it is 0. */
double source_kink_error(const Trial *trial);

/* Two of `applies`: some shock has a density, and time runs continuously to an end. */
bool source_has_quadrature(const Model *model, const Plan *plan);
bool source_marches(const Model *model, const Plan *plan);

/* The `fixed_by` of any grid. */
const char *source_grid_fixed_by(const Model *model, const Plan *plan);

double errors_largest(Errors errors);
/* Each the larger of the two; one that is NaN in `errors` stays so. */
Errors errors_raised(Errors errors, Errors least);

static inline Errors errors_all(double error) {
    return (Errors){error, error, error};
}

static inline Errors errors_scaled(Errors errors, double factor) {
    return (Errors){factor * errors.steady_state, factor * errors.control, factor * errors.welfare};
}
