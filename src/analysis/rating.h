/* A solution's verdict as it is shown: in words, and as a margin on each figure. */
#pragma once

#include <math.h>

#include "solve/solution.h"

/* Of one solution, or the worst of several. */
typedef struct {
    Trust trust;
    double error; /* NaN where nothing converged */
    Errors errors;
} Rating;

static const Rating UNRATED = {TRUST_NONE, NAN, {NAN, NAN, NAN}};

/* UNRATED unless the solution exists and converged. */
Rating rating_of(const Solution *solution);
/* Passes over one that is UNRATED. */
Rating rating_worse(Rating a, Rating b);

/* "exact", "to 8 digits", "within 0.2%" or "unknown". It never claims more than `error` does. */
NumberText error_in_words(double error);
/* "exact", "good to 8 digits", "rough, within 3%" or "trust: none". */
NumberText rating_in_words(Rating rating);

/* How far off the steady state, the controls and welfare may be, in their own units. */
void solution_margins(const Solution *solution, Point *margin);

bool solution_gives_warning(const Solution *solution, const char *warning);
