/* Expected welfare under chance when some controls leave their rules, from sampled paths. A path's
 * luck depends only on its number, so what is compared meets the same luck. */
#pragma once

#include "analysis/advantage.h"
#include "simulate/orbit.h"

/* What a change of a rule is in proportion to. */
typedef enum { TILT_LEVEL, TILT_RULE, TILT_REGIME, TILT_EARLY, TILT_STATE } TiltKind;

typedef struct {
    int control;
    TiltKind kind;
    int index;     /* of the regime or state */
    double weight; /* a share of the rule itself, or else of the control's typical size */
} Tilt;

enum { MAX_TILTS = 2 * MAX_DIMS };

typedef struct {
    int count;
    Tilt tilt[MAX_TILTS];
} Tilts;

typedef struct {
    const Monitor *monitor;
    Flow flow;
    Appraiser appraiser;
    int steps;
    double tau;

    bool cut_short; /* the steps run out before the end, or before the state forgets its start */
} Prospect;

/* `orbit` is the rules' path without chance, which sets the time steps. Check the pool afterwards.
 */
void prospect_init(Prospect *prospect, const Model *model, const Rules *rules, const Orbit *orbit,
                   const Monitor *monitor, Pool *pool);
/* The length of the game, as a player discounts it. */
double prospect_span(const Prospect *prospect, int player);
/* Halves the time step. False if it is already the period of a discrete game. */
bool prospect_refine(Prospect *prospect);

/* welfare[i] for `players` players from `first` on, along the LANES paths of the given batch, less
 * a constant. It is not finite on a path that goes where the game is undefined. */
void prospect_sample(Prospect *prospect, const Tilts *tilts, int batch, int first, int players,
                     Lanes *welfare);

/* A mean is sampled on so many batches, until it is so many standard errors from what it is judged
 * against. */
enum { FEWEST_BATCHES = 4, MOST_BATCHES = 64, CLEAR_ERRORS = 4 };

/* Of a difference in welfare, path by path. */
typedef struct {
    int count;
    double mean, squares; /* about the mean */
} Tally;

void tally_add(Tally *tally, const double *after, const double *before);
/* The mean's standard error. */
double tally_error(const Tally *tally);
