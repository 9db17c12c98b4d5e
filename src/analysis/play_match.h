/* The turns that students have played, beside the equilibrium's with the same luck. Plain data,
 * which starts as zeros and keeps no solution: each call is given the playbook. */
#pragma once

#include "analysis/play.h"

enum { MAX_TURNS = 200 };

/* How the players without a student behave. A punisher cooperates until a student defects, and from
 * the next turn follows the equilibrium for good. */
typedef enum { RIVAL_NASH, RIVAL_COOPERATOR, RIVAL_PUNISHER, RIVAL_COUNT } Rival;

typedef struct {
    Move move[MAX_DIMS]; /* that led here */
    Position played, benchmark;
    int defection;    /* the first turn in which a student defected, from 1; or 0 */
    double departure; /* from Nash so far, in controls' sizes, as a share of the discounted game */
} Round;

typedef struct {
    bool student[MAX_DIMS]; /* by player */
    Rival rival;
    int luck;
    Move offer[MAX_DIMS]; /* the students' next moves, by control */

    int turns;
    Choices choices; /* after the last turn */
    Round round[MAX_TURNS + 1];
} Match;

static inline const Round *match_now(const Match *match) {
    return &match->round[match->turns];
}

/* Starts the game and plays its turns again, as it must when the playbook changes. It stops before
 * a turn that can no longer be played. False if the game cannot be played at all. */
bool match_replay(Match *match, Playbook book, Error *error);
/* Plays the offer. If that is refused, nothing changes. */
bool match_play(Match *match, Playbook book, Error *error);
/* The moves that are taken back go on offer. */
bool match_take_back(Match *match, Playbook book, Error *error);

bool match_needs_cooperation(const Match *match, int controls);
/* The level at which a control's offer starts the turn. */
double match_offer(const Match *match, int control);
/* Offers a number, unless it is out of bounds. */
bool match_hold(Match *match, int control, double level, Error *error);
/* By round steps of a few percent, within the bounds. */
void match_nudge(Match *match, Playbook book, int control, int steps);

/* A player's total less the benchmark's after so many turns; under chance, luck aside. */
double match_lead(const Match *match, Playbook book, int turns, int player);
/* How far the answer's error may move a player's scores. */
double match_margin(Playbook book, int player);
/* The same for the lead. Both paths end under the same rules, so most of their error cancels; what
 * is left grows with the departure. */
double match_lead_margin(const Match *match, Playbook book, int player);
