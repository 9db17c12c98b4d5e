/* One turn of a game in which people choose some of the controls. A control either follows a rule,
 * which reacts to the state all through the turn, or is held at a number. Both are strategies of
 * the game as it was solved, so the equilibrium's rule earns its value and nothing earns more. */
#pragma once

#include "solve/solution.h"

/* The kinds before MOVE_HELD follow a rule. */
typedef enum { MOVE_NASH, MOVE_COOPERATIVE, MOVE_HELD } MoveKind;

typedef struct {
    MoveKind kind;
    double level; /* of a held one; bounds that move with the state still cut it off */
} Move;

/* One game under two concepts. */
typedef struct {
    const Solution *nash;
    const Solution *cooperation; /* may be NULL while no move is cooperative */
} Playbook;

/* Scores are by player, and discounted to time 0. */
typedef struct {
    int turn, regime;
    double time, state[MAX_DIMS];
    double earned[MAX_DIMS];
    double total[MAX_DIMS]; /* with what is to come if everyone follows the equilibrium from here */
    double merit[MAX_DIMS]; /* under chance: what leaving the equilibrium has added, luck aside */
    double
        correction[MAX_DIMS]; /* in each total: a table's welfare is extrapolated past its rules */
    double opening[MAX_DIMS], closing[MAX_DIMS]; /* the controls of the turn that led here */
    bool over;
    bool walled;   /* in that turn a wall stopped the moves, and the equilibrium's took over */
    bool strained; /* rules that ignore bounds have met one, and so are no longer an equilibrium */
} Position;

/* What the rules would do at a position, NaN for absent ones, and what is allowed. */
typedef struct {
    double rule[MOVE_HELD][MAX_DIMS], lower[MAX_DIMS], upper[MAX_DIMS];
} Choices;

/* A round time, and a whole number of periods. */
double play_turn_length(const Solution *nash);

/* False, with the reason, if the game cannot be played. */
bool play_start(Playbook book, Position *start, Error *error);
bool play_choices(Playbook book, const Position *position, Choices *choices, Error *error);
/* `move` is by control. Turns with the same `luck` and number meet the same chance. False, with the
 * reason, if the moves lead where the game or its rules are undefined. */
bool play_turn(Playbook book, const Move *move, int luck, const Position *from, Position *to,
               Error *error);
