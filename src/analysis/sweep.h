/* One solve for each of a range of values of one number. */
#pragma once

#include "analysis/rating.h"
#include "game/target.h"
#include "solve/solve.h"

enum { MAX_SWEEP_VALUES = 100000 };

typedef struct {
    Target target;
    double from, to;
    int count;
} SweepRange;

/* "KEY=FROM:TO:COUNT" */
bool sweep_range_parse(const Game *game, const char *text, SweepRange *range, Error *error);
/* "FROM:TO:COUNT", for the range's target. */
bool sweep_values_parse(const Game *game, const char *text, SweepRange *range, Error *error);
double sweep_value(const SweepRange *range, int index);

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
    SweepRange range;
    Game game;
    int done, failed;
    int short_of_demand; /* converged, but to fewer digits than solver.digits */
    double *value;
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
    Pool pool;
} Sweep;

/* Sees each point in turn: `solution` is NULL where the value made the game invalid, and `message`
 * says why. Returns false to stop. */
typedef bool SweepObserver(void *context, const Sweep *sweep, int index, const Solution *solution,
                           const char *message);

/* Each point is the quick answer, unless `solver.digits` is given. A failed point is marked and the
 * rest go on. `observe` is optional. NULL on a system error. */
Sweep *sweep_run(const Game *game, const SweepRange *range, const Request *request,
                 const Monitor *monitor, SweepObserver *observe, void *context, Error *error);
void sweep_destroy(Sweep *sweep);

static inline bool sweep_solved(const Sweep *sweep, int index) {
    return !isnan(sweep->rating[index].error);
}
