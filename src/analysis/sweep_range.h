/* The values that a sweep gives to a number. */
#pragma once

#include "game/target.h"

enum { MAX_SWEEP_VALUES = 100000, MAX_LISTED_VALUES = 100 };

typedef struct {
    Target target;
    double from, to; /* of a list, the least and the most */
    int count;
    bool listed;
    double list[MAX_LISTED_VALUES];
} SweepRange;

/* "KEY=FROM:TO:COUNT" or "KEY=A,B,C" */
bool sweep_range_parse(const Game *game, const char *text, SweepRange *range, Error *error);
/* "FROM:TO:COUNT" or "A,B,C", for the range's target. */
bool sweep_values_parse(const Game *game, const char *text, SweepRange *range, Error *error);
double sweep_value(const SweepRange *range, int index);

bool sweep_targets_same(Target a, Target b);
/* Whether the two can be swept together. */
bool sweep_ranges_check(const SweepRange *range, const SweepRange *range_2, Error *error);
