/* Where the state can rest under given rules, and where the basins of those points meet. */
#pragma once

#include "simulate/orbit.h"

enum { MAX_RESTS = 16, MAX_SEARCHED_STATES = 3 };

typedef struct {
    double state[MAX_DIMS], control[MAX_DIMS];
    bool stable;
    bool reached; /* by the path from the initial state */
} Rest;

typedef struct {
    double state;
    bool jumps; /* the rule does, so the state cannot rest here */
} Threshold;

/* Both lists rise with the first state. */
typedef struct {
    int count, thresholds;
    Rest rest[MAX_RESTS];
    Threshold threshold[MAX_RESTS]; /* over one state only */
} Rests;

/* Whether there is more to tell than the steady state that the path reaches. */
static inline bool rests_are_several(const Rests *rests) {
    return rests->thresholds || rests->count > 1 || (rests->count && !rests->rest[0].reached);
}

/* The part of the solved box that the user cares about: the one typed, widened to hold the orbit.
 */
Box rests_window(const Model *model, const Box *solved, const Orbit *orbit);

/* The orbit's own rest point, and any others in the window. Returns false when out of memory. */
bool rests_find(const Model *model, const Rules *rules, const Box *window, const Orbit *orbit,
                Rests *out);

/* The width about x, along one state, below which the rules cannot tell a jump from a slope. */
double rules_grain(const Rules *rules, const Box *window, int axis, double x);
