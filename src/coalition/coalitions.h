/* Every coalition of a game's players. Each acts as one, for the sum of its members' payoffs, in a
 * feedback Nash equilibrium against the rest, who each act alone. */
#pragma once

#include "analysis/rating.h"

enum { MAX_COALITION_PLAYERS = 12 };

/* A set of players, with a bit for each. */
typedef unsigned Members;

typedef enum { FINDING_NO, FINDING_UNDECIDED, FINDING_YES } Finding;

/* `margin` is how far off the value may be: infinite where it has no trust. */
typedef struct {
    double value, margin;
} Amount;

typedef struct {
    Members members;
    const char *status; /* of its solve */
    Rating rating;
    Amount value[MAX_COALITION_PLAYERS]; /* of every player, in or out, at the initial state */
    double size[MAX_COALITION_PLAYERS];  /* against which a difference in value is negligible */

    Amount worth, total;        /* the members' values together, and everyone's */
    Members leavers, joiners;   /* who are sure to gain by that step, taken alone */
    Finding internal, external; /* whether no member would leave, and no outsider join */
    Amount surplus;             /* its worth, less what each member would get by leaving alone */
    Finding sustainable;        /* whether some transfers among its members keep them all in */
} Coalition;

typedef struct {
    Game game;
    Members everyone;     /* which is also the number of coalitions */
    Coalition *coalition; /* by members; the empty set and the singletons all hold plain Nash */
    Members *ranked;      /* the stable first, then the undecided; each by size, then by total */
    int solves, failed, short_of_demand; /* the last two count among the first */
    int stable, undecided;
    Amount shapley[MAX_COALITION_PLAYERS];
    Amount transfer[MAX_COALITION_PLAYERS]; /* received, to turn a value with all in into that */
    Finding shapley_holds;                  /* whether nobody would leave, given those transfers */
    Rating worst;
    double step;
    char first_failure[MESSAGE_SIZE], advice[MESSAGE_SIZE];
    int warnings;
    char warning[MAX_WARNINGS][MESSAGE_SIZE];
    Pool pool;
} Coalitions;

/* NULL if the input is bad or memory runs out. A coalition that is not solved has NaN values. */
Coalitions *coalitions_create(const Game *game, const Monitor *monitor, Error *error);
void coalitions_destroy(Coalitions *all);
/* Draws every conclusion from the values, as coalitions_create does. */
void coalitions_conclude(Coalitions *all);

static inline bool is_member(Members members, int player) {
    return members >> player & 1;
}

static inline int member_count(Members members) {
    return __builtin_popcount(members);
}

static inline Finding finding_both(Finding a, Finding b) {
    return a < b ? a : b;
}

static inline Finding coalition_stable(const Coalition *coalition) {
    return finding_both(coalition->internal, coalition->external);
}

/* The player's value once it alone has left these members, or joined them. */
static inline Amount value_after_switch(const Coalitions *all, Members members, int player) {
    return all->coalition[members ^ 1U << player].value[player];
}
