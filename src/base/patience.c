#include "base/patience.h"

#include <math.h>

/* Delay allowed for each second of help. A helper that shares its core with one other process
 * causes about 1, and one that has a core to itself about 0. */
static const double TOLERATED = 0.25;
/* A few time slices: a passing daemon is forgiven, and a lasting load soon noticed. */
static const double MOST_CREDIT = 0.01;
/* So that trying again on a machine that stays busy costs about 5%. */
static const double REST_PER_HARM = 20;
/* A process that was stopped for an hour must not then run alone for twenty. */
static const double LONGEST_REST = 2;

double patience_rest(Patience *patience, double ran, double harm) {
    const double balance = patience->credit + TOLERATED * ran - harm;
    patience->credit = fmax(0, fmin(balance, MOST_CREDIT));
    return balance < 0 ? fmin(REST_PER_HARM * harm, LONGEST_REST) : 0;
}
