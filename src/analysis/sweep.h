/* One solve for each of a range of values of one number, or each pair of values of two. */
#pragma once

#include "analysis/rating.h"
#include "analysis/sweep_range.h"
#include "solve/solve.h"

typedef enum { BRANCH_STABLE, BRANCH_UNSTABLE, BRANCH_THRESHOLD, BRANCH_KINDS } BranchKind;

/* A steady state or a threshold, at one of the values. */
typedef struct {
    BranchKind kind;
    bool reached, jumps;     /* as in Rest and Threshold */
    double *state, *control; /* a threshold has no controls */
} Branch;

typedef struct {
    int count;
    Branch *branch;
} Branches;

/* Where a solution leads. */
typedef enum {
    DESTINATION_STEADY,
    DESTINATION_END,
    DESTINATION_MEAN,
    DESTINATION_MEAN_AT_END
} Destination;

typedef struct {
    SweepRange range, range_2; /* the second runs fastest, and has a count of 0 if there is none */
    Game game;
    int count, done, failed; /* points */
    int short_of_demand;     /* converged, but to fewer digits than solver.digits */
    double *value, *value_2; /* by point */
    bool *arrived;           /* a point that has not is like one that failed */
    /* [column * count + index], NaN where a point failed. The states and controls are those of
     * the point's own `destination`. */
    double *state, *control, *welfare;
    double *state_margin, *control_margin, *welfare_margin;
    Destination *destination; /* by value: an end or noise may start from 0 */
    Rating *rating;           /* UNRATED where a point failed */
    const char **status;      /* an outcome's name, or "bad-input" */
    char first_failure[MESSAGE_SIZE];
    Branches *branches;              /* by value */
    int most_branches[BRANCH_KINDS]; /* at any one value */
    bool branched; /* some value has more than the steady state that its path reaches */

    /* Over the points that were solved. */
    Destination heading; /* the last in order among theirs, for labels */
    Rating worst;
    char advice[MESSAGE_SIZE];   /* for the worst */
    double discount[2], step[2]; /* the least and the most */
    int warnings;                /* those that all of them gave */
    char warning[MAX_WARNINGS][MESSAGE_SIZE];
    int failure_at, advice_at, warnings_at; /* the points that these come from */
    Pool pool;
} Sweep;

/* Sees each point as it arrives: one at a time, but in any order and on any thread. `solution` is
 * NULL where the value made the game invalid, and `message` says why. Returns false to stop. */
typedef bool SweepObserver(void *context, const Sweep *sweep, int index, const Solution *solution,
                           const char *message);

/* Each point is the quick answer, unless `solver.digits` is given. A failed point is marked and the
 * rest go on. `observe` is optional. NULL on a system error. */
Sweep *sweep_run(const Game *game, const SweepRange *range, const Request *request,
                 const Monitor *monitor, SweepObserver *observe, void *context, Error *error);
/* The same over two ranges that sweep_ranges_check accepts. Points are solved coarse first, on all
 * threads, and each from nothing: so none depends on its neighbours, or on the order. */
Sweep *sweep_run_pair(const Game *game, const SweepRange *range, const SweepRange *range_2,
                      const Request *request, const Monitor *monitor, SweepObserver *observe,
                      void *context, Error *error);
/* A copy of what has arrived; of one number, it is a sweep of just those points. NULL when out of
 * memory. */
Sweep *sweep_snapshot(const Sweep *sweep);
void sweep_destroy(Sweep *sweep);

/* The point itself if it has arrived, or else a coarser one near it that has. */
int sweep_stand_in(const Sweep *sweep, int index);

int sweep_count_rough(const Sweep *sweep);

static inline bool sweep_is_pair(const Sweep *sweep) {
    return sweep->range_2.count > 0;
}

static inline bool sweep_solved(const Sweep *sweep, int index) {
    return !isnan(sweep->rating[index].error);
}

static inline bool sweep_rough(const Sweep *sweep, int index) {
    return sweep_solved(sweep, index) && sweep->rating[index].trust < TRUST_GOOD;
}
