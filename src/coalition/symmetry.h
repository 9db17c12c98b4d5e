/* Relabellings of the players that leave a game as it is. */
#pragma once

#include "coalition/coalitions.h"

typedef struct {
    int image[MAX_COALITION_PLAYERS];
} Relabelling;

/* Some that, repeated and combined, give all the others. */
typedef struct {
    int count;
    Relabelling generator[MAX_COALITION_PLAYERS * MAX_COALITION_PLAYERS / 2];
} Symmetries;

/* Of a pollution game in which each player has one region, those of its map; of a game of
 * formulas, the exchanges of two players. */
void symmetries_find(const Game *game, Symmetries *symmetries);
Members members_relabelled(Members members, const Relabelling *relabelling);
