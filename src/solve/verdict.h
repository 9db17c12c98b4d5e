/* How good an answer is, in the one form that every report uses. */
#pragma once

#include "base/number.h"

typedef enum { TRUST_NONE, TRUST_ROUGH, TRUST_GOOD, TRUST_EXACT } Trust;

/* Estimated, and relative to the sizes in a Solution. 0 means exact; NaN, that there is no such
 * figure. */
typedef struct {
    double steady_state;
    double control; /* along the path and at the points */
    double welfare; /* and the values at the points */
} Errors;

/* How far one other grid moves the steady state or, without one, welfare: 0 where there is no grid,
 * and NaN if no other converged. */
typedef struct {
    double change;
    char grid[32]; /* "degree 8", or "" */
} Sensitivity;

double errors_largest(Errors errors);

/* Digits that an error leaves; MAX_DIGITS + 1 for none at all. */
enum { MAX_DIGITS = 10, GOOD_DIGITS = 3, FEWEST_GOOD_DIGITS = 2 };
int error_digits(double error);
/* "exact", "about 3 digits" or "no reliable digits". */
NumberText digits_in_words(int digits);

Trust trust_of(double error);
/* "none", "rough", "good" or "exact". */
const char *trust_name(Trust trust);
