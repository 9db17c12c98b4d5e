/* How good an answer is, in the one form that every report uses. */
#pragma once

#include "method/source.h"

typedef enum { TRUST_NONE, TRUST_ROUGH, TRUST_GOOD, TRUST_EXACT } Trust;

/* How far one other grid moves the steady state or, without one, welfare: 0 where there is no grid,
 * and NaN if no other converged. */
typedef struct {
    double change;
    double welfare; /* how far it moves that, in any case */
    char grid[32];  /* "degree 8", or "" */
} Sensitivity;

/* The largest error from each source: NaN where it does not apply, and infinite where it could not
 * be measured. */
typedef struct {
    double largest[SOURCE_COUNT];
} ErrorsBySource;

/* "grid", "box", "quadrature", "time_step", "tolerance" or "sampling". */
const char *source_name(SourceKind kind);

/* Digits that an error leaves; MAX_DIGITS + 1 for none at all. */
enum { MAX_DIGITS = 10, GOOD_DIGITS = 3, FEWEST_GOOD_DIGITS = 2 };
int error_digits(double error);
/* "exact", "about 3 digits" or "no reliable digits". */
NumberText digits_in_words(int digits);

Trust trust_of(double error);
/* "none", "rough", "good" or "exact". */
const char *trust_name(Trust trust);
